//! The envelope display, with a drag handle at the end of each stage and another on its curve.

use super::{handle, interact_named, paint_background, playhead, trace};
use crate::widgets::View;
use egui::{CursorIcon, Rect, Sense, Vec2, pos2};
use octavolt_dsp::adsr::{fall_at, rise_at};
use octavolt_engine::Stage;
use octavolt_patch::table::{Env, Source};

/// An attack, decay or release takes `MIN_WIDTH + TIME_WIDTH * normalized time` of the display's width.
const TIME_WIDTH: f32 = 0.26;
const MIN_WIDTH: f32 = 0.015;
/// The scale of the delay's and the hold's widths relative to [`TIME_WIDTH`].
const DELAY_HOLD_SCALE: f32 = 0.35;
const SEGMENTS: usize = 24;

pub fn show(view: &mut View, n: usize, rect: Rect) {
    let (painter, area, values) = (paint_background(view.ui, rect), rect.shrink(7.0), &view.session.values);
    let normalized = |stage: Env| values.normalized(stage.of(n)).real() as f32;
    let [attack, decay, release] =
        [Env::Attack, Env::Decay, Env::Release].map(|stage| MIN_WIDTH + TIME_WIDTH * normalized(stage));
    let [delay, hold] = [Env::Delay, Env::Hold].map(|stage| DELAY_HOLD_SCALE * TIME_WIDTH * normalized(stage));
    let curves = [Env::AttackCurve, Env::DecayCurve, Env::ReleaseCurve].map(|curve| values.plain(curve.of(n)) / 100.0);
    let (sustain, is_pulse) = (normalized(Env::Sustain), values.is_on(Env::Trigger.of(n)));
    let decay_start = delay + attack + hold;
    // The sustain fills the width that the timed stages leave, so that the release starts at a fixed position.
    let release_start = (decay_start + decay).max(if is_pulse { 0.0 } else { 1.0 - MIN_WIDTH - TIME_WIDTH });
    let at = |x: f32, level: f32| pos2(area.min.x + x * area.width(), area.max.y - level * area.height());
    // Returns the point at a fraction of the attack (stage 0), the decay (1) or the release (2).
    let point_at = |stage: usize, time: f32| match stage {
        0 => at(delay + time * attack, rise_at(curves[0], time.into()) as f32),
        1 => at(decay_start + time * decay, sustain + (1.0 - sustain) * fall_at(curves[1], time.into()) as f32),
        _ => at(release_start + time * release, sustain * fall_at(curves[2], time.into()) as f32),
    };
    let times = || (0..=SEGMENTS).map(|i| i as f32 / SEGMENTS as f32);
    let stages = (0..3).flat_map(|stage| times().map(move |time| point_at(stage, time)));
    let color = view.colors(Env::Attack.of(n)).0;
    trace(&painter, [at(0.0, 0.0)].into_iter().chain(stages).chain([at(1.0, 0.0)]).collect(), area.max.y, color);

    let drag_handle = |view: &View, control: Env, position, size: f32| {
        let name = format!("{} handle", control.of(n).spec().name);
        interact_named(view.ui, Rect::from_center_size(position, Vec2::splat(size)), &name, Sense::DRAG)
            .on_hover_cursor(CursorIcon::Grab)
    };
    for (stage, (curve, time)) in
        [(Env::AttackCurve, 0.5), (Env::DecayCurve, 0.3), (Env::ReleaseCurve, 0.3)].into_iter().enumerate()
    {
        let response = drag_handle(view, curve, point_at(stage, time), 10.0);
        view.drag(curve.of(n), &response, -response.drag_delta().y / area.height());
        let radius = if response.hovered() || response.dragged() { 3.5 } else { 2.2 };
        painter.circle_filled(point_at(stage, time), radius, color);
    }
    for (stage, control) in [Env::Attack, Env::Decay, Env::Release].into_iter().enumerate() {
        let response = drag_handle(view, control, point_at(stage, 1.0), 14.0);
        view.drag(control.of(n), &response, response.drag_delta().x / (TIME_WIDTH * area.width()));
        if control == Env::Decay {
            view.drag(Env::Sustain.of(n), &response, -response.drag_delta().y / area.height());
        }
        handle(&painter, point_at(stage, 1.0), color, response.hovered() || response.dragged());
    }

    let live = &view.session.live;
    if live.voices > 0 {
        let (envelope, level) =
            (live.voice.envelopes[n], live.voice.sources[Source::ENVELOPES[n] as usize].real() as f32);
        let fine_times = || (0..100).map(|i| i as f32 / 100.0);
        let fall_time =
            |curve: f64, remaining: f64| fine_times().find(|&time| fall_at(curve, time.into()) <= remaining);
        let x = match envelope.stage {
            Stage::ATTACK => {
                delay
                    + attack * fine_times().find(|&time| rise_at(curves[0], time.into()) >= level.into()).unwrap_or(1.0)
            }
            Stage::DECAY => {
                fall_time(curves[1], envelope.progress.real()).map_or(release_start, |time| decay_start + decay * time)
            }
            _ => {
                release_start
                    + release * fall_time(curves[2], (level / sustain.max(level).max(1e-6)).into()).unwrap_or(1.0)
            }
        };
        playhead(&painter, at(x, level));
    }
}
