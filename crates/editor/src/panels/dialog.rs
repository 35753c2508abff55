//! The overlays: modal dialogs, status messages, error notices and the progress popup.

use crate::jobs::Progress;
use crate::layout::{RectCut, panel_frame};
use crate::theme;
use crate::widgets::button;
use egui::{Area, Color32, Context, Frame, Id, Key, Modal, Modifiers, Rect, Response, Sense, Ui, Vec2, vec2};
use octavolt_runtime::SharedState;

/// Shows a modal dialog over the dimmed window, and returns whether it stays open. `contents` receives the body and the
/// button strip, and returns whether the dialog is finished.
pub fn modal(context: &Context, title: &str, size: Vec2, contents: impl FnOnce(&mut Ui, Rect, Rect) -> bool) -> bool {
    let modal = Modal::new(Id::unique(title)).frame(Frame::NONE).backdrop_color(Color32::from_black_alpha(160));
    let modal = modal.show(context, |ui| {
        let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
        let body = panel_frame(ui, rect, title, theme::AMBER).1.shrink2(vec2(3.0, 4.0));
        ui.painter().rect_stroke(rect, theme::RADIUS + 2.0, (1.0, theme::DIM), egui::StrokeKind::Inside);
        let (body, mut buttons) = body.split_top_bottom_at_y(body.max.y - 26.0);
        let is_cancelled = button(ui, buttons.cut_right(76.0), "Cancel", None, true).clicked();
        contents(ui, body.with_max_y(body.max.y - 8.0), buttons) || is_cancelled
    });
    // A click outside does not close the dialog: it may be meant for another window, and typed text would be lost.
    let is_escaped = modal.is_top_modal && context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    !(modal.inner || is_escaped)
}

/// Makes a screen reader announce the label when it appears.
fn announce(label: &Response) {
    label.ctx.accesskit_node_builder(label.id, |node| node.set_live(egui::accesskit::Live::Assertive));
}

/// Shows a status message or a prompt over the on-screen keyboard.
pub fn toast(context: &Context, message: &str) {
    let area = Area::new(Id::unique("toast")).order(egui::Order::Tooltip).interactable(false).fade_in(false);
    area.anchor(egui::Align2::CENTER_BOTTOM, vec2(0.0, -16.0)).show(context, |ui| {
        let label = egui::Label::new(message).extend();
        Frame::popup(ui.style()).stroke((1.0, theme::AMBER)).inner_margin(8).show(ui, |ui| announce(&ui.add(label)));
    });
}

/// Shows the pending notice, if there is one, above everything else until the user dismisses it.
pub fn notice(context: &Context, shared: &SharedState) {
    let Some(message) = shared.notice() else { return };
    let area =
        Area::new(Id::unique("notice")).order(egui::Order::Tooltip).anchor(egui::Align2::CENTER_TOP, vec2(0.0, 48.0));
    area.show(context, |ui| {
        Frame::popup(ui.style()).stroke((1.0, theme::RED)).inner_margin(12).show(ui, |ui| {
            ui.set_width(560.0);
            announce(&ui.label(message.chars().take(2000).collect::<String>()));
            let (mut strip, _) = ui.allocate_exact_size(vec2(560.0, 24.0), Sense::hover());
            if button(ui, strip.cut_right(76.0), "Dismiss", None, true).clicked()
                || ui.input(|input| input.key_pressed(Key::Escape))
            {
                shared.set_notice(None);
            }
        });
    });
}

/// Shows the progress of a labelled job, once the job has run long enough for the user to notice.
pub fn progress(context: &Context, Progress { label, elapsed }: &Progress) {
    const DELAY_SECONDS: f32 = 0.2;
    let seconds = elapsed.as_secs_f32();
    if label.is_empty() || seconds < DELAY_SECONDS {
        return;
    }
    let area = Area::new(Id::unique("progress")).order(egui::Order::Tooltip).interactable(false);
    area.anchor(egui::Align2::CENTER_TOP, vec2(0.0, 48.0)).show(context, |ui| {
        Frame::popup(ui.style()).stroke((1.0, theme::AMBER)).inner_margin(12).show(ui, |ui| {
            ui.set_width(320.0);
            ui.label(format!("{label}… {seconds:.0} s"));
            let (track, _) = ui.allocate_exact_size(vec2(320.0, 4.0), Sense::hover());
            let indicator =
                Rect::from_min_size(track.min, vec2(80.0, 4.0)).translate(vec2(400.0 * seconds.fract() - 80.0, 0.0));
            ui.painter().rect_filled(track, 2.0, theme::WELL);
            ui.painter().with_clip_rect(track).rect_filled(indicator, 2.0, theme::AMBER);
        });
    });
}
