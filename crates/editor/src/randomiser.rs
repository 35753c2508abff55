//! Makes up playable sounds: in tune, audible, with an envelope of a known character, and level.

use fastrand::Rng;
use octavolt_dsp::osc::{MODELS, Material};
use octavolt_patch::table::*;
use octavolt_patch::{Metadata, ParamId, Patch, Values, destination_value, preset};
use octavolt_synth::levels;

/// The peak of a four-note chord, in dBFS.
const CHORD_PEAK: f64 = -6.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Chords,
    Melody,
    Bass,
}

/// A category, what it plays, the ranges in milliseconds of its attack, decay and release, and its
/// sustain in per cent.
const CHARACTERS: [(&str, Role, [[f64; 2]; 3], f64); 5] = [
    ("Pluck", Role::Chords, [[1.0, 3.0], [350.0, 1200.0], [200.0, 600.0]], 0.0),
    ("Keys", Role::Chords, [[1.0, 6.0], [1800.0, 5000.0], [150.0, 500.0]], 20.0),
    ("Pad", Role::Chords, [[200.0, 900.0], [1500.0, 4000.0], [900.0, 2500.0]], 85.0),
    ("Lead", Role::Melody, [[2.0, 20.0], [400.0, 1500.0], [80.0, 300.0]], 80.0),
    ("Bass", Role::Bass, [[1.0, 4.0], [500.0, 1500.0], [40.0, 120.0]], 60.0),
];

struct Inventor {
    rng: Rng,
    values: Values,
}

impl Inventor {
    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn put(&mut self, id: impl Into<ParamId>, quantity: f64) {
        let id = id.into();
        self.values.set(id, id.spec().range.value_from_plain(quantity));
    }

    /// Anywhere along the knob between two quantities, rounded as the knob would show it.
    fn vary(&mut self, id: impl Into<ParamId>, range: [f64; 2]) {
        let id = id.into();
        let [low, high] = range.map(|quantity| f64::from(id.spec().range.value_from_plain(quantity)));
        let value = (low + (high - low) * self.rng.f64()).round() as i32;
        self.put(id, id.spec().range.to_plain(value).round());
    }

    fn choose(&mut self, id: impl Into<ParamId>, quantities: &[f64]) {
        let quantity = self.one_of(quantities);
        self.put(id, quantity);
    }

    fn oscillators(&mut self, is_bass: bool) {
        let pitched: Vec<f64> = (0..MODELS.len())
            .filter(|&model| MODELS[model].material != Material::Sample)
            .map(|model| model as f64)
            .collect();
        for n in 0..2 {
            let model = self.one_of(&pitched);
            self.choose(Osc::Model.of(n), &[0.0, model, model]);
            self.choose(Osc::Wave.of(n), &[0.0, 0.0, 1.0, 2.0]);
            [Osc::Shape, Osc::Color, Osc::Width].into_iter().for_each(|control| self.vary(control.of(n), [20.0, 75.0]));
            self.choose(Osc::Unison.of(n), if is_bass { &[1.0] } else { &[1.0, 1.0, 3.0, 5.0] });
            self.vary(Osc::Detune.of(n), [6.0, 20.0]);
        }
        self.vary(Osc::Level.of(1), [30.0, 90.0]);
        self.choose(Osc::Coarse.of(1), &[-12.0, 0.0, 0.0, 12.0, 12.0, 19.0]);
        self.vary(Osc::Fine.of(1), [-8.0, 8.0]);
        self.choose(Mixer::Sub, if is_bass { &[30.0, 50.0] } else { &[0.0, 0.0, 20.0] });
        self.vary(Voice::Drift, [0.0, 20.0]);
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

/// Sets the volume by playing a chord.
fn level(Patch { values, assets, .. }: &mut Patch) {
    // A single voice is as loud with a lower peak.
    let mono = if values.is_on(Voice::Mode) { -4.0 } else { 0.0 };
    let (volume, decibels) = (ParamId::from(Master::Volume), CHORD_PEAK + mono - levels(values, assets).peak);
    values.set(volume, volume.spec().range.value_from_plain(decibels.floor()));
}

/// `amend` may change the sound before its volume is set.
pub fn invent(seed: u64, amend: impl FnOnce(&mut Patch)) -> Patch {
    let mut it = Inventor { rng: Rng::with_seed(seed), values: Values::default() };
    let (category, role, times, sustain) = it.one_of(&CHARACTERS);
    it.oscillators(role == Role::Bass);
    for (stage, range) in [Env::Attack, Env::Decay, Env::Release].into_iter().zip(times) {
        it.vary(stage.of(0), range);
        it.vary(stage.of(1), range);
    }
    it.put(Env::Sustain.of(0), sustain);
    it.vary(Env::Sustain.of(1), [0.0, sustain / 2.0]);
    it.choose(Filter::Model, &[0.0, 1.0]);
    it.choose(Filter::Slope, &[0.0, 1.0]);
    for (control, range) in [
        (Filter::Cutoff, [500.0, 2500.0]),
        (Filter::Resonance, [0.0, 55.0]),
        (Filter::Env, [8.0, 36.0]),
        (Filter::Keytrack, [30.0, 80.0]),
    ] {
        it.vary(control, range);
    }
    if role != Role::Chords {
        it.put(Voice::Mode, 2.0);
        it.vary(Voice::Glide, [0.0, 70.0]);
    }
    if role != Role::Bass {
        it.choose(Chorus::Mix, &[0.0, 0.0, 40.0]);
        it.choose(Delay::Mix, &[0.0, 0.0, 20.0]);
        it.vary(Reverb::Mix, [10.0, 30.0]);
    }
    let wander = it.one_of(&[Osc::Shape.of(0), Osc::Color.of(0), Osc::Width.of(0), Filter::Cutoff.into()]);
    it.route(0, Source::Velocity, "12 st", Filter::Cutoff);
    it.route(1, Source::Lfo3, "8 %", wander);
    it.route(2, Source::Macro1, "30 st", Filter::Cutoff);
    it.route(3, Source::Macro2, "40 %", Filter::Drive);
    it.route(4, Source::Macro3, "45 %", Delay::Mix);
    it.route(5, Source::Macro4, "45 %", Reverb::Mix);
    let about = Metadata {
        name: format!("Random {category} {}", seed % 1000),
        category: category.into(),
        description: "Made up by the randomiser.".into(),
        macros: ["Bright", "Drive", "Echo", "Space", "", "", "", ""].map(str::to_owned),
        ..Metadata::default()
    };
    let mut patch = Patch { metadata: about, values: it.values, ..Patch::default() };
    amend(&mut patch);
    level(&mut patch);
    patch
}
