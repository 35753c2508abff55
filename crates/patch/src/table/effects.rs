//! The effects, as their catalogue describes them, and the output.

use super::modulation::DIVISIONS;
use super::row::*;
use crate::range::DisplayUnit::*;
use crate::spec::{ParamSpec, Scope, Section};
use octavolt_dsp::fx::{ControlInfo, EFFECTS, EffectInfo, Range};

pub use octavolt_dsp::fx::effects::{
    chorus::ChorusControl as Chorus, compressor::CompressorControl as Compressor, delay::DelayControl as Delay,
    distortion::DistortionControl as Distortion, ensemble::EnsembleControl as Ensemble, eq::EqControl as Equaliser,
    flanger::FlangerControl as Flanger, phaser::PhaserControl as Phaser, reverb::ReverbControl as Reverb,
};

pub const VOLUME_DB: [f64; 2] = [-60.0, 12.0];

/// One panel for each effect.
pub(crate) fn effect_specs() -> Vec<ParamSpec> {
    let of_effect = |(n, effect): (usize, &EffectInfo)| {
        let panel = panel(effect.id, effect.name, effect.name).since(effect.since);
        specs_of(Section::Effect, n, panel, effect.controls.iter().map(|control| effect_row(control, n)))
    };
    EFFECTS.iter().enumerate().flat_map(of_effect).collect()
}

fn effect_row(control: &ControlInfo, place: usize) -> Row {
    const PLACES: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];
    let kind = match control.range {
        Range::Percent(top) => linear(0, top, Percent),
        Range::Hertz(range) => exponential(range, Hertz),
        Range::Seconds(range) => exponential(range, Seconds),
        Range::Milliseconds(range) => exponential(range, Milliseconds),
        Range::MillisecondsUpTo(top) => linear(0, top, Milliseconds),
        Range::Decibels([low, high]) => linear(low, high, Gain),
        Range::Number(range) => exponential(range, Count),
        Range::Switch => switch(),
        Range::Choice(names) => choice(names.iter().copied()),
        Range::Place => {
            let row = row(control.id, control.name, steps(1, EFFECTS.len() as i32, Count), PLACES[place], control.tip);
            return row.patch_data().since(control.since);
        }
        Range::NoteLength => listed(DIVISIONS),
    };
    let scope = if kind.is_continuous() { Scope::Effect } else { Scope::None };
    row(control.id, control.name, kind, control.default, control.tip).scope(scope).since(control.since)
}

section! {
    Master on [panel("", "", "Output")];
    Volume: |_| row("volume", "Volume", linear(VOLUME_DB[0], VOLUME_DB[1], Decibels), "-10",
        "The output level. The limiter after it acts only above 0 dBFS.").scope(Scope::Effect),
}
