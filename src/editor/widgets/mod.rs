//! The controls.

mod behaviour;
mod button;
mod chooser;
mod context_menu;
mod keyboard;
mod knob;
mod source_chip;

pub use button::{Icon, button, icon_button, row};
pub use context_menu::Typing;
pub use keyboard::Keyboard;

use super::session::Session;
use super::theme;
use egui::{Color32, Ui};
use octavolt_engine::patch::{ParamId, ParamSet};

/// What every control needs during one frame.
pub struct View<'a> {
    pub ui: &'a mut Ui,
    pub session: &'a mut Session,
    /// The controls that do nothing at present.
    pub idle: &'a ParamSet,
    pub typing: &'a mut Option<Typing>,
}

impl View<'_> {
    /// The same view in a popup or another part of the window.
    pub fn within<'b>(&'b mut self, ui: &'b mut Ui) -> View<'b> {
        View { ui, session: self.session, idle: self.idle, typing: self.typing }
    }

    /// A control's accent and the colour of its text, or their dimmed forms.
    pub fn colors(&self, id: ParamId) -> (Color32, Color32) {
        if self.idle.contains(id) { (theme::DIM, theme::DIM_TEXT) } else { (theme::accent(id), theme::TEXT) }
    }
}
