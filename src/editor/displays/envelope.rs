//! An envelope's outline, with a handle at the end of each stage.

use super::{claim, handle, playhead, trace, well};
use crate::editor::widgets::View;
use egui::{CursorIcon, Rect, Sense, Vec2, pos2};
use octavolt_engine::Stage;
use octavolt_engine::patch::table::{Env, Source};

/// The share of the width for a stage whose time knob is at the top, and for one of no time.
const LONGEST: f32 = 0.29;
const SHORTEST: f32 = 0.015;
/// What is left of a decay or a release after its set time.
const REMAINDER: f32 = 0.01;

pub fn show(view: &mut View, n: usize, rect: Rect) {
    let (painter, area) = (well(view.ui, rect), rect.shrink(7.0));
    let knob = |stage: Env| view.session.values.position(stage.of(n)).real() as f32;
    let [attack, decay, release] =
        [Env::Attack, Env::Decay, Env::Release].map(|stage| SHORTEST + LONGEST * knob(stage));
    let (sustain, is_pulse) = (knob(Env::Sustain), view.session.values.is_on(Env::Trigger.of(n)));
    // A held level fills the room that the times leave, but the release keeps its place.
    let release_start = if is_pulse { attack + decay } else { 1.0 - SHORTEST - LONGEST };
    let at = |x: f32, level: f32| pos2(area.min.x + x * area.width(), area.max.y - level * area.height());

    let fall = |start: f32, length: f32, from: f32, to: f32| {
        (0..=24)
            .map(move |i| i as f32 / 24.0)
            .map(move |time| at(start + time * length, to + (from - to) * REMAINDER.powf(time)))
    };
    let outline = [at(0.0, 0.0)].into_iter().chain(fall(attack, decay, 1.0, sustain)).chain(fall(
        release_start,
        release,
        sustain,
        0.0,
    ));
    let color = view.colors(Env::Attack.of(n)).0;
    trace(&painter, outline.chain([at(1.0, 0.0)]).collect(), area.max.y, color);

    let handles = [
        (Env::Attack, at(attack, 1.0)),
        (Env::Decay, at(attack + decay, sustain)),
        (Env::Release, at(release_start + release, 0.0)),
    ];
    for (stage, place) in handles {
        let name = format!("{} handle", stage.of(n).spec().name);
        let response = claim(view.ui, Rect::from_center_size(place, Vec2::splat(14.0)), &name, Sense::DRAG)
            .on_hover_cursor(CursorIcon::Grab);
        view.drag(stage.of(n), &response, response.drag_delta().x / (LONGEST * area.width()));
        if stage == Env::Decay {
            view.drag(Env::Sustain.of(n), &response, -response.drag_delta().y / area.height());
        }
        handle(&painter, place, color, response.hovered() || response.dragged());
    }

    let live = &view.session.live;
    if live.voices > 0 {
        let (envelope, level) =
            (live.voice.envelopes[n], live.voice.sources[Source::ENVELOPES[n] as usize].real() as f32);
        let time_of = |left: f32| (left.max(1e-9).ln() / REMAINDER.ln()).max(0.0);
        let x = match envelope.stage {
            Stage::ATTACK => attack * level,
            Stage::DECAY => (attack + decay * time_of(envelope.progress.real() as f32)).min(release_start),
            _ => release_start + release * time_of(level / sustain.max(level).max(1e-6)).min(1.0),
        };
        playhead(&painter, at(x, level));
    }
}
