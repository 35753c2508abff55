//! The items that the host adds to a parameter's context menu.

use crate::host_params::HostParam;

/// More items would not fit in the window.
const MAX_ITEMS: usize = 20;

#[derive(Clone, Debug, PartialEq)]
pub struct MenuItem {
    pub label: String,
    /// The host's id for the item. A title or a disabled item has none.
    pub action: Option<u32>,
    pub is_checked: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum MenuRequest {
    List(&'static HostParam),
    Perform(&'static HostParam, u32),
}

/// Flattens a host's menu into one list, and prefixes each label with the names of its enclosing submenus.
#[derive(Default)]
pub struct MenuBuilder {
    pub(crate) items: Vec<MenuItem>,
    /// The name of each open submenu, and whether it is enabled.
    submenus: Vec<(String, bool)>,
}

impl MenuBuilder {
    pub fn add(&mut self, label: &str, action: Option<u32>, is_checked: bool) {
        let path: String = self.submenus.iter().map(|(name, _)| format!("{name}: ")).collect();
        let action = action.filter(|_| self.submenus.iter().all(|submenu| submenu.1));
        if self.items.len() < MAX_ITEMS {
            self.items.push(MenuItem { label: path + label, action, is_checked });
        }
    }

    pub fn begin_submenu(&mut self, label: &str, is_enabled: bool) {
        self.submenus.push((label.to_owned(), is_enabled));
    }

    pub fn end_submenu(&mut self) {
        self.submenus.pop();
    }
}
