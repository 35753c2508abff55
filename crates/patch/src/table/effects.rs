//! Declares the effects' parameters, which derive from their catalogue in `crates/dsp`, and the output volume.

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

/// Returns the parameters of all effects, with one panel for each effect.
pub(crate) fn effect_specs() -> Vec<ParamSpec> {
    let of_effect = |(n, effect): (usize, &EffectInfo)| {
        let panel = panel(effect.id, effect.name, effect.name).since(effect.since);
        specs_of(Section::Effect, n, panel, effect.controls.iter().map(|control| effect_row(control, n)))
    };
    EFFECTS.iter().enumerate().flat_map(of_effect).collect()
}

fn effect_row(control: &ControlInfo, effect_index: usize) -> Row {
    let range = match control.range {
        Range::Percent(max) => linear(0, max, Percent),
        Range::Hertz(range) => exponential(range, Hertz),
        Range::Seconds(range) => exponential(range, Seconds),
        Range::Milliseconds(range) => exponential(range, Milliseconds),
        Range::MillisecondsUpTo(max) => linear(0, max, Milliseconds),
        Range::Decibels([low, high]) => linear(low, high, Gain),
        Range::Number(range) => exponential(range, Count),
        Range::Switch => switch(),
        Range::Choice { names, .. } => choice(names.iter().copied()),
        Range::Slot => {
            // By default the effects are in the catalogue's order.
            let (slots, default) = (steps(1, EFFECTS.len() as i32, Count), (effect_index + 1).to_string());
            return row(control.id, control.name, slots, &default, control.tooltip).patch_data().since(control.since);
        }
        Range::NoteLength => choice_of(DIVISIONS),
    };
    let scope = if range.is_continuous() { Scope::Effect } else { Scope::None };
    let row = row(control.id, control.name, range, control.default, control.tooltip).scope(scope).since(control.since);
    if let Range::Choice { released, .. } = control.range { row.released_with(released) } else { row }
}

section! {
    Master on [panel("", "", "Output")];
    Volume: |_| row("volume", "Volume", linear(VOLUME_DB[0], VOLUME_DB[1], Decibels), "-10",
        "Sets the output level. The limiter after it acts only above 0 dBFS.").scope(Scope::Effect),
}
