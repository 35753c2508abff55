//! Fetches and performs the host's items for a parameter's context menu.

use super::plugin::ClapPlugin;
use clack_extensions::context_menu::*;
use clack_plugin::prelude::{ClapId, HostMainThreadHandle};
use octavolt_runtime::{HostParam, MenuBuilder, MenuRequest};
use std::ffi::CStr;

#[derive(Default)]
struct Collector(MenuBuilder);

impl Collector {
    fn add(&mut self, label: &CStr, action: Option<ClapId>, is_checked: bool) {
        self.0.add(&label.to_string_lossy(), action.map(|action| action.get()), is_checked);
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
            Item::BeginSubmenu { label, enabled } => self.0.begin_submenu(&label.to_string_lossy(), enabled),
            Item::EndSubmenu => self.0.end_submenu(),
            _ => {}
        }
        Ok(())
    }
}

impl ClapPlugin {
    /// Lists or performs an item of the host's context menu. A host's refusal is ignored.
    pub fn handle_menu_request(&self, request: MenuRequest, host: &HostMainThreadHandle) {
        let Some(menu) = host.get_extension::<HostContextMenu>() else { return };
        let target = |param: &HostParam| ContextMenuTarget::Param(ClapId::new(param.id));
        match request {
            MenuRequest::List(param) => {
                let mut collector = Collector::default();
                if menu.populate(host, target(param), &mut ContextMenuBuilder::new(&mut collector)).is_ok() {
                    self.shared().set_menu(param, collector.0);
                }
            }
            MenuRequest::Perform(param, action) => {
                let _ = ClapId::from_raw(action).map(|action| menu.perform(host, target(param), action));
            }
        }
    }
}
