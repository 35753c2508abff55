//! An envelope's outline, with a handle at the end of each stage and one for its curve.

use super::{claim, handle, playhead, trace, well};
use crate::widgets::View;
use egui::{CursorIcon, Rect, Sense, Vec2, pos2};
use octavolt_dsp::adsr::{fall_at, rise_at};
use octavolt_engine::Stage;
use octavolt_patch::table::{Env, Source};

/// The share of the width for a stage whose time knob is at the top, and for an attack, a decay or a release of no time.
const LONGEST: f32 = 0.26;
const SHORTEST: f32 = 0.015;
/// The delay and the hold get this much of that.
const WAIT_SHARE: f32 = 0.35;
const PIECES: usize = 24;

pub fn show(view: &mut View, n: usize, rect: Rect) {
    let (painter, area, values) = (well(view.ui, rect), rect.shrink(7.0), &view.session.values);
    let knob = |stage: Env| values.normalized(stage.of(n)).real() as f32;
    let [attack, decay, release] =
        [Env::Attack, Env::Decay, Env::Release].map(|stage| SHORTEST + LONGEST * knob(stage));
    let [delay, hold] = [Env::Delay, Env::Hold].map(|stage| WAIT_SHARE * LONGEST * knob(stage));
    let bends = [Env::AttackCurve, Env::DecayCurve, Env::ReleaseCurve].map(|curve| values.plain(curve.of(n)) / 100.0);
    let (sustain, is_pulse) = (knob(Env::Sustain), values.is_on(Env::Trigger.of(n)));
    let decay_start = delay + attack + hold;
    // A held level fills the room that the times leave, but the release keeps its place.
    let release_start = (decay_start + decay).max(if is_pulse { 0.0 } else { 1.0 - SHORTEST - LONGEST });
    let at = |x: f32, level: f32| pos2(area.min.x + x * area.width(), area.max.y - level * area.height());
    // The point at a share of the attack's, the decay's or the release's time.
    let along = |stage: usize, time: f32| match stage {
        0 => at(delay + time * attack, rise_at(bends[0], time.into()) as f32),
        1 => at(decay_start + time * decay, sustain + (1.0 - sustain) * fall_at(bends[1], time.into()) as f32),
        _ => at(release_start + time * release, sustain * fall_at(bends[2], time.into()) as f32),
    };
    let times = || (0..=PIECES).map(|i| i as f32 / PIECES as f32);
    let stages = (0..3).flat_map(|stage| times().map(move |time| along(stage, time)));
    let color = view.colors(Env::Attack.of(n)).0;
    trace(&painter, [at(0.0, 0.0)].into_iter().chain(stages).chain([at(1.0, 0.0)]).collect(), area.max.y, color);

    let grip = |view: &View, control: Env, place, size: f32| {
        let name = format!("{} handle", control.of(n).spec().name);
        claim(view.ui, Rect::from_center_size(place, Vec2::splat(size)), &name, Sense::DRAG)
            .on_hover_cursor(CursorIcon::Grab)
    };
    for (stage, (curve, time)) in
        [(Env::AttackCurve, 0.5), (Env::DecayCurve, 0.3), (Env::ReleaseCurve, 0.3)].into_iter().enumerate()
    {
        let response = grip(view, curve, along(stage, time), 10.0);
        view.drag(curve.of(n), &response, -response.drag_delta().y / area.height());
        painter.circle_filled(
            along(stage, time),
            if response.hovered() || response.dragged() { 3.5 } else { 2.2 },
            color,
        );
    }
    for (stage, control) in [Env::Attack, Env::Decay, Env::Release].into_iter().enumerate() {
        let response = grip(view, control, along(stage, 1.0), 14.0);
        view.drag(control.of(n), &response, response.drag_delta().x / (LONGEST * area.width()));
        if control == Env::Decay {
            view.drag(Env::Sustain.of(n), &response, -response.drag_delta().y / area.height());
        }
        handle(&painter, along(stage, 1.0), color, response.hovered() || response.dragged());
    }

    let live = &view.session.live;
    if live.voices > 0 {
        let (envelope, level) =
            (live.voice.envelopes[n], live.voice.sources[Source::ENVELOPES[n] as usize].real() as f32);
        let fine_times = || (0..100).map(|i| i as f32 / 100.0);
        let fall_time = |bend: f64, left: f64| fine_times().find(|&time| fall_at(bend, time.into()) <= left);
        let x = match envelope.stage {
            Stage::ATTACK => {
                delay
                    + attack * fine_times().find(|&time| rise_at(bends[0], time.into()) >= level.into()).unwrap_or(1.0)
            }
            Stage::DECAY => {
                fall_time(bends[1], envelope.progress.real()).map_or(release_start, |time| decay_start + decay * time)
            }
            _ => {
                release_start
                    + release * fall_time(bends[2], (level / sustain.max(level).max(1e-6)).into()).unwrap_or(1.0)
            }
        };
        playhead(&painter, at(x, level));
    }
}
