//! The context that the parameter controls share during a frame.

use crate::session::Session;
use crate::theme;
use egui::{Color32, Rect, Ui};
use octavolt_patch::{ParamId, ParamSet};

/// The state of the text field that is open over a control.
pub struct InlineEdit {
    pub(super) id: ParamId,
    /// Whether the text is a macro's name rather than a value.
    pub(super) is_name: bool,
    pub(super) anchor: Rect,
    pub(super) text: String,
    /// Whether to select the text when the field takes the focus. It is `None` after that first frame.
    pub(super) select_on_open: Option<bool>,
    pub(super) error: Option<String>,
}

pub struct View<'a> {
    pub ui: &'a mut Ui,
    pub session: &'a mut Session,
    /// The parameters that have no effect with the current settings. Their controls are dimmed.
    pub inactive: &'a ParamSet,
    pub inline_edit: &'a mut Option<InlineEdit>,
    /// Whether the user is moving between controls with the keyboard.
    pub is_navigating: bool,
}

impl View<'_> {
    /// Returns a view that draws into `ui`, such as a popup's.
    pub fn within<'b>(&'b mut self, ui: &'b mut Ui) -> View<'b> {
        View { ui, session: self.session, inline_edit: self.inline_edit, ..*self }
    }

    /// Returns a control's accent colour and text colour, both dimmed if the control is inactive.
    pub fn colors(&self, id: ParamId) -> (Color32, Color32) {
        if self.inactive.contains(id) { (theme::DIM, theme::DIM_TEXT) } else { (theme::accent(id), theme::TEXT) }
    }
}
