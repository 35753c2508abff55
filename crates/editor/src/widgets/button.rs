//! Buttons and menu rows, which belong to no parameter.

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

/// The ground of a button. Returns the colour for what is written on it.
pub(super) fn face(ui: &Ui, response: &Response, lit: Option<Color32>, is_idle: bool) -> Color32 {
    let (fill, ink) = match lit {
        Some(accent) if !is_idle => (accent, theme::GROUND),
        Some(_) => (theme::DIM, theme::TEXT),
        None if response.hovered() && response.sense.interactive() => (theme::HOVER, theme::TEXT),
        None if is_idle => (theme::GROUND.lerp_to_gamma(theme::PANEL, 0.5), theme::DIM_TEXT),
        None => (theme::CONTROL, theme::TEXT),
    };
    ui.painter().rect_filled(response.rect, theme::RADIUS, fill);
    ink
}

pub(super) fn claim(ui: &Ui, rect: Rect, name: &str, is_enabled: bool) -> Response {
    // From the corner of its own part of the window, which may scroll.
    let place = (rect.min - ui.max_rect().min).round();
    let id = ui.scope_id().with((place.x as i32, place.y as i32));
    let response = ui.interact(rect, id, if is_enabled { Sense::click() } else { Sense::hover() });
    response.widget_info(|| WidgetInfo::labeled(Role::Button, is_enabled, name));
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    response
}

/// `lit` is the colour of a button that stands out.
pub fn button(ui: &Ui, rect: Rect, label: &str, lit: Option<Color32>, is_enabled: bool) -> Response {
    let response = claim(ui, rect, label, is_enabled);
    let ink = face(ui, &response, lit, !is_enabled);
    theme::text(ui, rect.center(), Align2::CENTER_CENTER, label, theme::body(), ink, rect.width() - 4.0);
    response
}

/// A button that stands back from the tabs beside it.
pub fn quiet_button(ui: &Ui, rect: Rect, label: &str) -> Response {
    let response = claim(ui, rect, label, true);
    let (fill, ink) = if response.hovered() { (theme::HOVER, theme::TEXT) } else { (theme::GROUND, theme::SOFT_TEXT) };
    ui.painter().rect(rect, theme::RADIUS, fill, (1.0, theme::CONTROL), egui::StrokeKind::Inside);
    theme::text(ui, rect.center(), Align2::CENTER_CENTER, label, theme::body(), ink, rect.width() - 4.0);
    response
}

/// A button that is lit while it is on.
pub fn toggle(ui: &Ui, rect: Rect, label: &str, is_on: bool, accent: Color32) -> Response {
    let response = button(ui, rect, label, is_on.then_some(accent), true);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_toggled(is_on.into()));
    response
}

pub fn icon_button(ui: &Ui, rect: Rect, icon: Icon, name: &str, is_enabled: bool) -> Response {
    let response = claim(ui, rect, name, is_enabled);
    icon.paint(ui, rect.center(), face(ui, &response, None, !is_enabled));
    response.on_hover_text(name)
}

/// A menu under a button. Returns what `rows` does, while it is open.
pub fn menu_under<T>(response: &Response, rows: impl FnOnce(&mut Ui) -> T) -> Option<T> {
    let menu = Popup::menu(response).gap(2.0).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        rows(ui)
    });
    menu.map(|menu| menu.inner)
}

/// The next row of a menu, which choosing it closes, by the mouse or by a key.
pub fn is_chosen(ui: &mut Ui, width: f32, label: &str, is_current: bool) -> bool {
    let is_clicked = row(ui, width, label, is_current).clicked();
    is_clicked.then(|| ui.close());
    is_clicked
}

/// The next row of a menu or a list.
pub fn row(ui: &mut Ui, width: f32, label: &str, is_current: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width, theme::BUTTON_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::MenuItem, true, label));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_selected(is_current));
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if response.hovered() || is_current {
        ui.painter().rect_filled(rect, theme::RADIUS, if response.hovered() { theme::HOVER } else { theme::CONTROL });
    }
    let ink = if is_current { theme::AMBER } else { theme::TEXT };
    theme::text(
        ui,
        rect.left_center() + vec2(theme::GAP, 0.0),
        Align2::LEFT_CENTER,
        label,
        egui::FontId::proportional(12.0),
        ink,
        width - 2.0 * theme::GAP,
    );
    response
}
