//! Buttons and menu rows, which belong to no parameter.

use crate::editor::theme;
use egui::{Align2, Color32, Rect, Response, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2};

#[derive(Clone, Copy)]
pub enum Icon {
    Left,
    Right,
    Down,
    Cross,
    Plus,
    Minus,
}

impl Icon {
    pub fn paint(self, ui: &Ui, centre: egui::Pos2, color: Color32) {
        let strokes: &[&[[f32; 2]]] = match self {
            Self::Left => &[&[[2.0, -4.0], [-2.0, 0.0], [2.0, 4.0]]],
            Self::Right => &[&[[-2.0, -4.0], [2.0, 0.0], [-2.0, 4.0]]],
            Self::Down => &[&[[-3.0, -1.5], [0.0, 1.5], [3.0, -1.5]]],
            Self::Cross => &[&[[-3.0, -3.0], [3.0, 3.0]], &[[-3.0, 3.0], [3.0, -3.0]]],
            Self::Plus => &[&[[-4.0, 0.0], [4.0, 0.0]], &[[0.0, -4.0], [0.0, 4.0]]],
            Self::Minus => &[&[[-4.0, 0.0], [4.0, 0.0]]],
        };
        let line = |points: &&[[f32; 2]]| {
            Shape::line(points.iter().map(|&point| centre + Vec2::from(point)).collect(), Stroke::new(1.3, color))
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

fn claim(ui: &Ui, rect: Rect, name: &str, is_enabled: bool) -> Response {
    let place = rect.min.round();
    let id = ui.scope_id().with((place.x as i32, place.y as i32));
    let response = ui.interact(rect, id, if is_enabled { Sense::CLICK } else { Sense::hover() });
    response.widget_info(|| WidgetInfo::labeled(Role::Button, is_enabled, name));
    response
}

/// `lit` is the colour of a button that is switched on.
pub fn button(ui: &Ui, rect: Rect, label: &str, lit: Option<Color32>, is_enabled: bool) -> Response {
    let response = claim(ui, rect, label, is_enabled);
    let ink = face(ui, &response, lit, !is_enabled);
    theme::text(ui, rect.center(), Align2::CENTER_CENTER, label, theme::body(), ink, rect.width() - 4.0);
    response
}

pub fn icon_button(ui: &Ui, rect: Rect, icon: Icon, name: &str, is_enabled: bool) -> Response {
    let response = claim(ui, rect, name, is_enabled);
    icon.paint(ui, rect.center(), face(ui, &response, None, !is_enabled));
    response.on_hover_text(name)
}

/// The next row of a menu or a list.
pub fn row(ui: &mut Ui, width: f32, label: &str, is_current: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width, theme::BUTTON_HEIGHT), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::MenuItem, true, label));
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
