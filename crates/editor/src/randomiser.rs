//! The Random command. It generates patches that are in tune, have the envelope of a known category and a safe level.

use fastrand::Rng;
use octavolt_dsp::osc::{MODELS, WaveSource};
use octavolt_patch::table::*;
use octavolt_patch::{Metadata, ParamId, Patch, Values, destination_value, preset};
use octavolt_synth::measure_levels;

/// The target peak level of a four-note chord, in dBFS.
const CHORD_PEAK_DB: f64 = -6.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Chords,
    Melody,
    Bass,
}

/// Each category's name, role, ranges of attack, decay and release in milliseconds, and sustain in per cent.
const CATEGORIES: [(&str, Role, [[f64; 2]; 3], f64); 5] = [
    ("Pluck", Role::Chords, [[1.0, 3.0], [350.0, 1200.0], [200.0, 600.0]], 0.0),
    ("Keys", Role::Chords, [[1.0, 6.0], [1800.0, 5000.0], [150.0, 500.0]], 20.0),
    ("Pad", Role::Chords, [[200.0, 900.0], [1500.0, 4000.0], [900.0, 2500.0]], 85.0),
    ("Lead", Role::Melody, [[2.0, 20.0], [400.0, 1500.0], [80.0, 300.0]], 80.0),
    ("Bass", Role::Bass, [[1.0, 4.0], [500.0, 1500.0], [40.0, 120.0]], 60.0),
];

struct Generator {
    rng: Rng,
    values: Values,
}

impl Generator {
    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn set_plain(&mut self, id: impl Into<ParamId>, plain: f64) {
        let id = id.into();
        self.values.set(id, id.spec().range.value_from_plain(plain));
    }

    /// Sets a parameter between two plain values, uniformly along its knob, and rounds it to a whole number of units.
    fn set_in_range(&mut self, id: impl Into<ParamId>, range: [f64; 2]) {
        let id = id.into();
        let [low, high] = range.map(|plain| f64::from(id.spec().range.value_from_plain(plain)));
        let value = (low + (high - low) * self.rng.f64()).round() as i32;
        self.set_plain(id, id.spec().range.to_plain(value).round());
    }

    fn set_one_of(&mut self, id: impl Into<ParamId>, options: &[f64]) {
        let plain = self.one_of(options);
        self.set_plain(id, plain);
    }

    fn oscillators(&mut self, is_bass: bool) {
        let pitched: Vec<f64> = (0..MODELS.len())
            .filter(|&model| MODELS[model].source != WaveSource::Sample)
            .map(|model| model as f64)
            .collect();
        for n in 0..2 {
            let model = self.one_of(&pitched);
            self.set_one_of(Osc::Model.of(n), &[0.0, model, model]);
            self.set_one_of(Osc::Wave.of(n), &[0.0, 0.0, 1.0, 2.0]);
            [Osc::Shape, Osc::Color, Osc::Width]
                .into_iter()
                .for_each(|control| self.set_in_range(control.of(n), [20.0, 75.0]));
            self.set_one_of(Osc::Unison.of(n), if is_bass { &[1.0] } else { &[1.0, 1.0, 3.0, 5.0] });
            self.set_in_range(Osc::Detune.of(n), [6.0, 20.0]);
        }
        self.set_in_range(Osc::Level.of(1), [30.0, 90.0]);
        self.set_one_of(Osc::Coarse.of(1), &[-12.0, 0.0, 0.0, 12.0, 12.0, 19.0]);
        self.set_in_range(Osc::Fine.of(1), [-8.0, 8.0]);
        self.set_one_of(Mixer::Sub, if is_bass { &[30.0, 50.0] } else { &[0.0, 0.0, 20.0] });
        self.set_in_range(Voice::Drift, [0.0, 20.0]);
    }

    fn route(&mut self, slot: usize, source: Source, amount: &str, destination: impl Into<ParamId>) {
        let destination = destination.into();
        self.values.set(Slot::Source.of(slot), source as i32);
        self.values.set(Slot::Destination.of(slot), destination_value(destination));
        preset::parse_amount(Some(destination), amount)
            .into_iter()
            .for_each(|amount| self.values.set(Slot::Amount.of(slot), amount));
    }
}

/// Sets the master volume from the measured peak of a chord.
fn set_volume(Patch { values, assets, .. }: &mut Patch) {
    // A monophonic patch is as loud as a chord at a lower peak level.
    let mono = if values.is_on(Voice::Mode) { -4.0 } else { 0.0 };
    let (volume, decibels) =
        (ParamId::from(Master::Volume), CHORD_PEAK_DB + mono - measure_levels(values, assets).peak);
    values.set(volume, volume.spec().range.value_from_plain(decibels.floor()));
}

/// Generates a patch from `seed`. `amend` may change the patch before its volume is set.
pub fn random_patch(seed: u64, amend: impl FnOnce(&mut Patch)) -> Patch {
    let mut generator = Generator { rng: Rng::with_seed(seed), values: Values::default() };
    let (category, role, times, sustain) = generator.one_of(&CATEGORIES);
    generator.oscillators(role == Role::Bass);
    for (stage, range) in [Env::Attack, Env::Decay, Env::Release].into_iter().zip(times) {
        generator.set_in_range(stage.of(0), range);
        generator.set_in_range(stage.of(1), range);
    }
    generator.set_plain(Env::Sustain.of(0), sustain);
    generator.set_in_range(Env::Sustain.of(1), [0.0, sustain / 2.0]);
    generator.set_one_of(Filter::Model, &[0.0, 1.0]);
    generator.set_one_of(Filter::Slope, &[0.0, 1.0]);
    for (control, range) in [
        (Filter::Cutoff, [500.0, 2500.0]),
        (Filter::Resonance, [0.0, 55.0]),
        (Filter::Env, [8.0, 36.0]),
        (Filter::Keytrack, [30.0, 80.0]),
    ] {
        generator.set_in_range(control, range);
    }
    if role != Role::Chords {
        generator.set_plain(Voice::Mode, 2.0);
        generator.set_in_range(Voice::Glide, [0.0, 70.0]);
    }
    if role != Role::Bass {
        generator.set_one_of(Chorus::Mix, &[0.0, 0.0, 40.0]);
        generator.set_one_of(Delay::Mix, &[0.0, 0.0, 20.0]);
        generator.set_in_range(Reverb::Mix, [10.0, 30.0]);
    }
    let lfo_destination =
        generator.one_of(&[Osc::Shape.of(0), Osc::Color.of(0), Osc::Width.of(0), Filter::Cutoff.into()]);
    generator.route(0, Source::Velocity, "12 st", Filter::Cutoff);
    generator.route(1, Source::Lfo3, "8 %", lfo_destination);
    generator.route(2, Source::Macro1, "30 st", Filter::Cutoff);
    generator.route(3, Source::Macro2, "40 %", Filter::Drive);
    generator.route(4, Source::Macro3, "45 %", Delay::Mix);
    generator.route(5, Source::Macro4, "45 %", Reverb::Mix);
    let metadata = Metadata {
        name: format!("Random {category} {}", seed % 1000),
        category: category.into(),
        description: "Generated by the randomiser.".into(),
        macros: ["Bright", "Drive", "Echo", "Space", "", "", "", ""].map(str::to_owned),
        ..Metadata::default()
    };
    let mut patch = Patch { metadata, values: generator.values, ..Patch::default() };
    amend(&mut patch);
    set_volume(&mut patch);
    patch
}
