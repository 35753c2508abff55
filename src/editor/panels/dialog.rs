//! The frame of a dialog, and the notice that shows an error.

use crate::editor::layout::{Cut, panel};
use crate::editor::theme;
use crate::editor::widgets::button;
use crate::link::Link;
use egui::{Area, Color32, Context, Frame, Id, Modal, Rect, Sense, Ui, Vec2, vec2};

/// Shows a dialog over the dimmed window. `contents` gets the body and the strip for buttons, and
/// returns whether the dialog is done. Returns whether it stays open.
pub fn modal(context: &Context, title: &str, size: Vec2, contents: impl FnOnce(&mut Ui, Rect, Rect) -> bool) -> bool {
    let modal = Modal::new(Id::unique(title)).frame(Frame::NONE).backdrop_color(Color32::from_black_alpha(160)).show(
        context,
        |ui| {
            let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
            let body = panel(ui, rect, title, theme::AMBER).1.shrink2(vec2(3.0, 4.0));
            ui.painter().rect_stroke(rect, theme::RADIUS + 2.0, (1.0, theme::DIM), egui::StrokeKind::Inside);
            let (body, mut buttons) = body.split_top_bottom_at_y(body.max.y - 26.0);
            let is_cancelled = button(ui, buttons.cut_right(76.0), "Cancel", None, true).clicked();
            contents(ui, body.with_max_y(body.max.y - 8.0), buttons) || is_cancelled
        },
    );
    !(modal.inner || modal.should_close())
}

/// The message that is waiting, over everything else, until it is dismissed.
pub fn notice(context: &Context, link: &Link) {
    let Some(message) = link.document().notice.clone() else { return };
    let area =
        Area::new(Id::unique("notice")).order(egui::Order::Tooltip).anchor(egui::Align2::CENTER_TOP, vec2(0.0, 48.0));
    area.show(context, |ui| {
        Frame::popup(ui.style()).stroke((1.0, theme::ALARM)).inner_margin(12).show(ui, |ui| {
            ui.set_width(560.0);
            ui.label(message.chars().take(2000).collect::<String>());
            let (mut strip, _) = ui.allocate_exact_size(vec2(560.0, 24.0), Sense::hover());
            if button(ui, strip.cut_right(76.0), "Dismiss", None, true).clicked() {
                link.document().notice = None;
            }
        });
    });
}
