//! The host's own items for a parameter's menu.

use super::front::Front;
use crate::link::{MenuItem, MenuRequest};
use clack_extensions::context_menu::*;
use clack_plugin::prelude::{ClapId, HostMainThreadHandle};
use octavolt_engine::patch::ParamId;
use std::ffi::CStr;

/// More would not fit in the window.
const MOST_ITEMS: usize = 20;

/// Makes one flat list, in which an item has its submenus' names in front.
#[derive(Default)]
struct Collector {
    items: Vec<MenuItem>,
    /// The open ones, and whether each is enabled.
    submenus: Vec<(String, bool)>,
}

impl Collector {
    fn add(&mut self, label: &CStr, action: Option<ClapId>, is_checked: bool) {
        let path: String = self.submenus.iter().map(|(name, _)| format!("{name}: ")).collect();
        let action = action.filter(|_| self.submenus.iter().all(|submenu| submenu.1)).map(|action| action.get());
        if self.items.len() < MOST_ITEMS {
            self.items.push(MenuItem { label: path + &label.to_string_lossy(), action, is_checked });
        }
    }
}

impl ContextMenuBuilderImpl for Collector {
    fn supports(&mut self, _: ItemKind) -> bool {
        true
    }

    fn add_item(&mut self, item: Item) -> Result<(), ContextMenuError> {
        match item {
            Item::Entry { label, enabled, action_id } => self.add(label, enabled.then_some(action_id), false),
            Item::CheckEntry { label, enabled, checked, action_id } => {
                self.add(label, enabled.then_some(action_id), checked)
            }
            Item::Title { title, .. } => self.add(title, None, false),
            Item::BeginSubmenu { label, enabled } => self.submenus.push((label.to_string_lossy().into(), enabled)),
            Item::EndSubmenu => _ = self.submenus.pop(),
            _ => {}
        }
        Ok(())
    }
}

impl Front {
    /// A host that refuses has no items, or does nothing.
    pub fn serve_menu(&self, request: MenuRequest, host: &HostMainThreadHandle) {
        let Some(menu) = host.get_extension::<HostContextMenu>() else { return };
        let target = |id: ParamId| ContextMenuTarget::Param(self.ids.id(self.common.params.place_of(id)));
        match request {
            MenuRequest::List(id) => {
                let mut collector = Collector::default();
                if menu.populate(host, target(id), &mut ContextMenuBuilder::new(&mut collector)).is_ok() {
                    self.common.params.link.host.set_menu(id, collector.items);
                    self.common.repaint.request_repaint();
                }
            }
            MenuRequest::Perform(id, action) => {
                let _ = ClapId::from_raw(action).map(|action| menu.perform(host, target(id), action));
            }
        }
    }
}
