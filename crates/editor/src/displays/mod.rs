//! The displays and their shared painting code. The filter, envelope, shape and EQ displays can also be dragged.

mod curve;
pub mod effects;
pub mod envelope;
pub mod filter;
pub mod flow;
pub mod meter;
pub mod scope;
pub mod shape;
pub mod spectrum;
pub mod unison;
pub mod waves;

use super::theme;
use curve::{line, trace};
use egui::{Align2, Color32, Painter, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2};

/// The frequencies at the two ends of the logarithmic frequency axis.
const AXIS_HZ: [f32; 2] = [20.0, 20_000.0];

/// Paints a display's background. Returns a painter that is clipped to it.
fn paint_background(ui: &Ui, rect: Rect) -> Painter {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
    ui.painter_at(rect.shrink(1.0))
}

fn interact_named(ui: &Ui, rect: Rect, name: &str, sense: Sense) -> Response {
    let response = ui.interact(rect, egui::Id::unique(name), sense);
    let role = if sense == Sense::click() { Role::Button } else { Role::Canvas };
    response.widget_info(|| WidgetInfo::labeled(role, true, name));
    response
}

/// Returns the frequency at a fraction of the axis.
fn hertz_at(fraction: f32) -> f32 {
    AXIS_HZ[0] * (AXIS_HZ[1] / AXIS_HZ[0]).powf(fraction)
}

fn x_of(rect: Rect, hertz: f32) -> f32 {
    rect.min.x + rect.width() * (hertz / AXIS_HZ[0]).ln() / (AXIS_HZ[1] / AXIS_HZ[0]).ln()
}

fn frequency_grid(painter: &Painter, rect: Rect) {
    for hertz in [50.0, 100.0, 200.0, 500.0, 1000.0, 2000.0, 5000.0, 10_000.0] {
        painter.vline(x_of(rect, hertz), rect.y_range(), (1.0, theme::GRID));
    }
}

/// Paints the frequency axis's labels in a strip below `rect`.
fn frequency_labels(ui: &Ui, rect: Rect) {
    for (hertz, label) in [(100.0, "100"), (1000.0, "1k"), (10_000.0, "10k")] {
        let at = pos2(x_of(rect, hertz), rect.max.y + 1.0);
        theme::text(ui, at, Align2::CENTER_TOP, label, theme::small(), theme::DIM_TEXT, 40.0);
    }
}

/// The height of the strip for the frequency labels.
const AXIS_HEIGHT: f32 = 15.0;

/// Paints the dot that marks the newest voice's position.
fn playhead(painter: &Painter, at: Pos2) {
    painter.circle(at, 3.0, Color32::WHITE, (1.5, theme::WELL));
}

fn handle(painter: &Painter, at: Pos2, color: Color32, is_highlighted: bool) {
    let (radius, fill) = if is_highlighted { (4.5, color) } else { (3.5, theme::WELL) };
    painter.circle(at, radius, fill, (1.5, color));
}
