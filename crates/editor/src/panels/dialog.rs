//! The frame of a dialog, and the notices that show an error or a wait.

use crate::errands::Progress;
use crate::layout::{Cut, panel};
use crate::theme;
use crate::widgets::button;
use egui::{Area, Color32, Context, Frame, Id, Key, Modal, Modifiers, Rect, Response, Sense, Ui, Vec2, vec2};
use octavolt_runtime::SharedState;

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
    // A click beside it may be meant for another window, and must not lose what has been typed.
    let is_escaped = modal.is_top_modal && context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    !(modal.inner || is_escaped)
}

/// Has a screen reader say it when it appears.
fn announce(label: &Response) {
    label.ctx.accesskit_node_builder(label.id, |node| node.set_live(egui::accesskit::Live::Assertive));
}

/// What has just been done, or what is to be done next, over the keyboard.
pub fn news(context: &Context, news: &str) {
    let area = Area::new(Id::unique("news")).order(egui::Order::Tooltip).interactable(false).fade_in(false);
    area.anchor(egui::Align2::CENTER_BOTTOM, vec2(0.0, -16.0)).show(context, |ui| {
        let label = egui::Label::new(news).extend();
        Frame::popup(ui.style()).stroke((1.0, theme::AMBER)).inner_margin(8).show(ui, |ui| announce(&ui.add(label)));
    });
}

/// The message that is waiting, over everything else, until it is dismissed.
pub fn notice(context: &Context, shared: &SharedState) {
    let Some(message) = shared.notice() else { return };
    let area =
        Area::new(Id::unique("notice")).order(egui::Order::Tooltip).anchor(egui::Align2::CENTER_TOP, vec2(0.0, 48.0));
    area.show(context, |ui| {
        Frame::popup(ui.style()).stroke((1.0, theme::ALARM)).inner_margin(12).show(ui, |ui| {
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

/// What the user is waiting for, once that has taken long enough to be noticed.
pub fn progress(context: &Context, Progress { label, time }: &Progress) {
    const NOTICED: f32 = 0.2;
    let seconds = time.as_secs_f32();
    if label.is_empty() || seconds < NOTICED {
        return;
    }
    let area = Area::new(Id::unique("progress")).order(egui::Order::Tooltip).interactable(false);
    area.anchor(egui::Align2::CENTER_TOP, vec2(0.0, 48.0)).show(context, |ui| {
        Frame::popup(ui.style()).stroke((1.0, theme::AMBER)).inner_margin(12).show(ui, |ui| {
            ui.set_width(320.0);
            ui.label(format!("{label}… {seconds:.0} s"));
            let (track, _) = ui.allocate_exact_size(vec2(320.0, 4.0), Sense::hover());
            let runner =
                Rect::from_min_size(track.min, vec2(80.0, 4.0)).translate(vec2(400.0 * seconds.fract() - 80.0, 0.0));
            ui.painter().rect_filled(track, 2.0, theme::WELL);
            ui.painter().with_clip_rect(track).rect_filled(runner, 2.0, theme::AMBER);
        });
    });
}
