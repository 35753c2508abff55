//! The effects, as their catalogue describes them, and the output.

use super::modulation::DIVISIONS;
use super::row::*;
use crate::patch::scale::Measure::*;
use crate::patch::spec::{Scope, Section, Spec};
use octavolt_dsp::fx::{ControlInfo, EFFECTS, EffectInfo, Range};

pub use octavolt_dsp::fx::{ChorusControl as Chorus, DelayControl as Delay, ReverbControl as Reverb};

pub const VOLUME_DB: [f64; 2] = [-60.0, 12.0];

/// One panel for each effect.
pub(in crate::patch) fn effect_specs() -> Vec<Spec> {
    let of_effect = |(n, effect): (usize, &EffectInfo)| {
        specs_of(Section::Effect, n, panel(effect.id, effect.name, effect.name), effect.controls.iter().map(effect_row))
    };
    EFFECTS.iter().enumerate().flat_map(of_effect).collect()
}

fn effect_row(control: &ControlInfo) -> Row {
    let kind = match control.range {
        Range::Percent(top) => linear(0, top, Percent),
        Range::Hertz(range) => exponential(range, Hertz),
        Range::Seconds(range) => exponential(range, Seconds),
        Range::Milliseconds(range) => exponential(range, Milliseconds),
        Range::MillisecondsUpTo(top) => linear(0, top, Milliseconds),
        Range::Switch => switch(),
        Range::NoteLength => listed(DIVISIONS),
    };
    let scope = if kind.is_continuous() { Scope::Effect } else { Scope::None };
    let mut row = row(control.id, control.name, kind, control.default, control.tip).scope(scope);
    row.since = control.since;
    row
}

section! {
    Master on [panel("", "", "Output")];
    Volume: |_| row("volume", "Volume", linear(VOLUME_DB[0], VOLUME_DB[1], Decibels), "-10",
        "The output level. The limiter after it acts only above 0 dBFS.").scope(Scope::Effect),
}
