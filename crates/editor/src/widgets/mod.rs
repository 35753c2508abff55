//! The controls.

mod bar;
mod behaviour;
mod button;
mod chooser;
mod computer_keys;
mod context_menu;
mod fields;
mod keyboard;
mod knob;
mod part_panel;
mod reading;
mod source_chip;
mod typing;

pub use behaviour::keep_arrows;
pub use button::{Icon, button, icon_button, is_chosen, menu_under, quiet_button, row, toggle};
pub use computer_keys::ComputerKeys;
pub use fields::{Holder, number_grid, parameter_list, share_bar, text_field};
pub use keyboard::{Keyboard, keyboard_id};
pub use typing::Typing;

use super::session::Session;
use super::theme;
use egui::{Color32, Ui};
use octavolt_patch::{ParamId, ParamSet};

/// What every control needs during one frame.
pub struct View<'a> {
    pub ui: &'a mut Ui,
    pub session: &'a mut Session,
    /// The controls that do nothing at present.
    pub idle: &'a ParamSet,
    pub typing: &'a mut Option<Typing>,
    /// Whether the user is going from control to control by the keys.
    pub is_navigating: bool,
}

impl View<'_> {
    /// The same view in a popup or another part of the window.
    pub fn within<'b>(&'b mut self, ui: &'b mut Ui) -> View<'b> {
        View { ui, session: self.session, idle: self.idle, typing: self.typing, is_navigating: self.is_navigating }
    }

    /// A control's accent and the colour of its text, or their dimmed forms.
    pub fn colors(&self, id: ParamId) -> (Color32, Color32) {
        if self.idle.contains(id) { (theme::DIM, theme::DIM_TEXT) } else { (theme::accent(id), theme::TEXT) }
    }
}
