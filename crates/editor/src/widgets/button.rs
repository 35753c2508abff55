//! Buttons, icons and menu rows that are not bound to a parameter.

use crate::theme;
use egui::{
    Align2, Color32, Popup, PopupCloseBehavior, Rect, Response, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2,
};

#[derive(Clone, Copy)]
pub enum Icon {
    Left,
    Right,
    Up,
    Down,
    Cross,
    Plus,
    Minus,
    Dots,
    Lock,
}

impl Icon {
    pub fn paint(self, ui: &Ui, centre: egui::Pos2, color: Color32) {
        let strokes: &[&[[f32; 2]]] = match self {
            Self::Left => &[&[[2.0, -4.0], [-2.0, 0.0], [2.0, 4.0]]],
            Self::Right => &[&[[-2.0, -4.0], [2.0, 0.0], [-2.0, 4.0]]],
            Self::Up => &[&[[-3.0, 1.5], [0.0, -1.5], [3.0, 1.5]]],
            Self::Down => &[&[[-3.0, -1.5], [0.0, 1.5], [3.0, -1.5]]],
            Self::Cross => &[&[[-3.0, -3.0], [3.0, 3.0]], &[[-3.0, 3.0], [3.0, -3.0]]],
            Self::Plus => &[&[[-4.0, 0.0], [4.0, 0.0]], &[[0.0, -4.0], [0.0, 4.0]]],
            Self::Minus => &[&[[-4.0, 0.0], [4.0, 0.0]]],
            Self::Dots => &[&[[0.0, -4.8], [0.0, -3.2]], &[[0.0, -0.8], [0.0, 0.8]], &[[0.0, 3.2], [0.0, 4.8]]],
            Self::Lock => &[&[[-2.2, -1.0], [-2.2, -3.5], [-1.0, -4.7], [1.0, -4.7], [2.2, -3.5], [2.2, -1.0]]],
        };
        if matches!(self, Self::Lock) {
            ui.painter().rect_filled(Rect::from_center_size(centre + vec2(0.0, 2.0), vec2(8.0, 6.5)), 1.0, color);
        }
        let line = |points: &&[[f32; 2]]| {
            Shape::line(points.iter().map(|&point| centre + Vec2::from(point)).collect(), Stroke::new(1.4, color))
        };
        ui.painter().extend(strokes.iter().map(line));
    }
}

/// Paints a button's background. Returns the colour for its label.
pub(super) fn paint_button(ui: &Ui, response: &Response, highlight: Option<Color32>, is_inactive: bool) -> Color32 {
    let (fill, text_color) = match highlight {
        Some(accent) if !is_inactive => (accent, theme::BACKGROUND),
        Some(_) => (theme::DIM, theme::TEXT),
        None if response.hovered() && response.sense.interactive() => (theme::HOVER, theme::TEXT),
        None if is_inactive => (theme::BACKGROUND.lerp_to_gamma(theme::PANEL, 0.5), theme::DIM_TEXT),
        None => (theme::CONTROL, theme::TEXT),
    };
    ui.painter().rect_filled(response.rect, theme::RADIUS, fill);
    text_color
}

pub(super) fn button_label(ui: &Ui, rect: Rect, label: &str, color: Color32) {
    theme::text(ui, rect.center(), Align2::CENTER_CENTER, label, theme::body(), color, rect.width() - 4.0);
}

/// Makes `rect` a button named `name` for screen readers, without painting it.
pub(super) fn button_response(ui: &Ui, rect: Rect, name: &str, is_enabled: bool) -> Response {
    // The id comes from the offset within the parent, which stays the same while the parent scrolls.
    let offset = (rect.min - ui.max_rect().min).round();
    let id = ui.scope_id().with((offset.x as i32, offset.y as i32));
    let response = ui.interact(rect, id, if is_enabled { Sense::click() } else { Sense::hover() });
    response.widget_info(|| WidgetInfo::labeled(Role::Button, is_enabled, name));
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    response
}

/// Shows a push button. `highlight` is the fill colour of a button that should stand out.
pub fn button(ui: &Ui, rect: Rect, label: &str, highlight: Option<Color32>, is_enabled: bool) -> Response {
    let response = button_response(ui, rect, label, is_enabled);
    let text_color = paint_button(ui, &response, highlight, !is_enabled);
    button_label(ui, rect, label, text_color);
    response
}

/// Shows an outlined button, which is less prominent than the tabs beside it.
pub fn outline_button(ui: &Ui, rect: Rect, label: &str) -> Response {
    let response = button_response(ui, rect, label, true);
    let (fill, text_color) =
        if response.hovered() { (theme::HOVER, theme::TEXT) } else { (theme::BACKGROUND, theme::SOFT_TEXT) };
    ui.painter().rect(rect, theme::RADIUS, fill, (1.0, theme::CONTROL), egui::StrokeKind::Inside);
    button_label(ui, rect, label, text_color);
    response
}

/// Shows a button that is highlighted while `is_on`.
pub fn toggle(ui: &Ui, rect: Rect, label: &str, is_on: bool, accent: Color32) -> Response {
    let response = button(ui, rect, label, is_on.then_some(accent), true);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_toggled(is_on.into()));
    response
}

pub fn icon_button(ui: &Ui, rect: Rect, icon: Icon, name: &str, is_enabled: bool) -> Response {
    let response = button_response(ui, rect, name, is_enabled);
    icon.paint(ui, rect.center(), paint_button(ui, &response, None, !is_enabled));
    response.on_hover_text(name)
}

/// Shows a menu below a button. Returns the result of `rows` while the menu is open.
pub fn dropdown<T>(response: &Response, rows: impl FnOnce(&mut Ui) -> T) -> Option<T> {
    let menu = Popup::menu(response).gap(2.0).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        rows(ui)
    });
    menu.map(|menu| menu.inner)
}

/// Adds a menu item. Returns whether the mouse or a key has chosen it, which also closes the menu.
pub fn menu_item(ui: &mut Ui, width: f32, label: &str, is_current: bool) -> bool {
    let is_clicked = list_row(ui, width, label, is_current).clicked();
    is_clicked.then(|| ui.close());
    is_clicked
}

/// Adds a row to a menu or a list.
pub fn list_row(ui: &mut Ui, width: f32, label: &str, is_current: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width, theme::BUTTON_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::MenuItem, true, label));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_selected(is_current));
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if response.hovered() || is_current {
        ui.painter().rect_filled(rect, theme::RADIUS, if response.hovered() { theme::HOVER } else { theme::CONTROL });
    }
    let text_color = if is_current { theme::AMBER } else { theme::TEXT };
    let (at, font) = (rect.left_center() + vec2(theme::GAP, 0.0), egui::FontId::proportional(12.0));
    theme::text(ui, at, Align2::LEFT_CENTER, label, font, text_color, width - 2.0 * theme::GAP);
    response
}
