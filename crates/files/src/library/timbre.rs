//! How a sound is likely to strike the ear, estimated from its settings. Playing 10,000 presets to find
//! out would take minutes.

use octavolt_dsp::filter::FilterType;
use octavolt_dsp::osc::Wave;
use octavolt_patch::table::*;
use octavolt_patch::{LFO_SOURCES, ParamId, Values};

const TRAITS: usize = 23;
/// Octaves over middle C up to which an open filter lets a saw be heard.
const OPEN: f64 = 5.0;
const MIDDLE_C_HZ: f64 = 261.6;

/// Each trait is scaled so that a difference of 1 is plain to hear.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TimbreFeatures([f32; TRAITS]);

struct Sound<'a>(&'a Values);

impl TimbreFeatures {
    pub fn of(values: &Values) -> Self {
        let sound = Sound(values);
        let traits =
            [&sound.contour()[..], &sound.sources(), &sound.filters(), &sound.playing(), &sound.rack()].concat();
        Self(std::array::from_fn(|n| traits[n] as f32))
    }

    pub fn distance(&self, other: &Self) -> f32 {
        self.0.iter().zip(other.0).map(|(own, other)| (own - other).powi(2)).sum::<f32>().sqrt()
    }
}

impl Sound<'_> {
    /// A knob's position, from 0 to 1.
    fn share(&self, id: impl Into<ParamId>) -> f64 {
        self.0.normalized(id).real()
    }

    /// The doublings of a time, from one so short that it makes no difference. Both are in milliseconds.
    fn doublings(&self, id: ParamId, negligible: f64) -> f64 {
        (1.0 + self.0.plain(id) / negligible).log2()
    }

    /// The attack, the level that is left of a held note, and the release.
    fn contour(&self) -> [f64; 3] {
        let of = |control: Env| control.of(AMP_ENVELOPE);
        let sustain = if self.0.is_on(of(Env::Trigger)) { 0.0 } else { self.share(of(Env::Sustain)) };
        // After half a second. A decay's time is that of a fall to 1 %.
        let left = sustain + (1.0 - sustain) * 0.01f64.powf(500.0 / self.0.plain(of(Env::Decay)).max(1.0));
        [0.6 * self.doublings(of(Env::Attack), 8.0), 3.0 * left.sqrt(), 0.5 * self.doublings(of(Env::Release), 60.0)]
    }

    /// The shares of buzzy, hollow, pure, glassy and vocal waves and of noise; the pitch; the thickness; and the clang.
    fn sources(&self) -> [f64; 9] {
        let values = self.0;
        let [sub, noise, ring] = [Mixer::Sub, Mixer::Noise, Mixer::Ring].map(|level| self.share(level));
        let mut kinds = [0.0, 0.0, 0.0, 0.0, 0.0, noise];
        let (mut pitch, mut copies, mut clang) = (-12.0 * sub, 0.0, ring);
        for n in 0..OSCILLATORS {
            let (model, level) = (values.oscillator_model(n), self.share(Osc::Level.of(n)));
            let kind = match (model.has_waves.then(|| values.choice(Osc::Wave.of(n), WAVES)), model.family) {
                (Some(Wave::Saw), _) | (None, "BLIT") => 0,
                (Some(Wave::Pulse), _) => 1,
                (Some(_), _) => 2,
                (None, "Formant") => 4,
                (None, _) => 3,
            };
            kinds[kind] += level;
            pitch += level * values.plain(Osc::Coarse.of(n)).clamp(-24.0, 24.0);
            copies += level * values.plain(Osc::Unison.of(n)).log2();
            let is_synced = n > 0 && values.is_on(OscSync::Sync.of(n - 1));
            clang += level * (self.share(Osc::Fm.of(n)) + 0.5 * f64::from(is_synced));
        }
        let total = (kinds.iter().sum::<f64>() + sub + ring).max(0.01);
        let [buzzy, hollow, pure, glassy, vocal, noisy] = kinds.map(|kind| 1.4 * kind / total);
        let octaves = (pitch / total + values.plain(Voice::Transpose)) / 12.0;
        [buzzy, hollow, pure, glassy, 1.5 * vocal, 2.0 * noisy, octaves, 0.5 * copies / total, 1.5 * clang / total]
    }

    /// The brightness at a note's start and later, the thinness, and the resonance.
    fn filters(&self) -> [f64; 4] {
        let (values, sustain) = (self.0, self.share(Env::Sustain.of(FILTER_ENVELOPE)));
        let (mut top, mut bottom, mut resonance) = ([OPEN; 2], 0f64, 0f64);
        for n in (0..FILTERS).filter(|&n| values.filter_controls(n).cutoff.is_some()) {
            let octaves = |n: usize| (values.plain(Filter::Cutoff.of(n)) / MIDDLE_C_HZ).log2();
            let is_linked = n > 0 && values.is_on(FilterPair::Link);
            let cutoff = if is_linked { octaves(0) + values.plain(FilterPair::Offset) / 12.0 } else { octaves(n) };
            let depth = values.plain(Filter::Env.of(if is_linked { 0 } else { n })) / 12.0;
            let (types, kind) = (values.filter_controls(n).types, values.filter_mode(n).kind);
            let kind = if types.contains(&kind) { kind } else { FilterType::Lowpass };
            if matches!(kind, FilterType::Lowpass | FilterType::Bandpass) {
                top = [top[0].min(cutoff + depth), top[1].min(cutoff + depth * sustain)];
            }
            if matches!(kind, FilterType::Highpass | FilterType::Bandpass) {
                bottom = bottom.max(cutoff);
            }
            resonance = resonance.max(self.share(Filter::Resonance.of(n)));
        }
        [0.4 * top[0], 0.5 * top[1], 0.4 * bottom, 1.5 * resonance]
    }

    /// Whether it is one voice, whether it plays a pattern, and how much it moves by itself.
    fn playing(&self) -> [f64; 3] {
        let values = self.0;
        let is_cyclic = |source: Source| LFO_SOURCES.iter().any(|cycle| cycle.source == source);
        let cyclic = values.routes().filter(|route| is_cyclic(route.source) && route.scaler == Source::Off);
        let routed = cyclic.filter(|route| route.applies()).map(|route| values.amount(route.slot).real().abs());
        let motion = routed.sum::<f64>() + self.share(LfoDepth::Cutoff) + self.share(LfoDepth::Amp);
        [2.0 * f64::from(values.is_on(Voice::Mode)), 3.0 * f64::from(values.is_on(Arp::On)), 1.5 * motion.min(1.0)]
    }

    /// Dirt, swirl, echoes and room.
    fn rack(&self) -> [f64; 4] {
        let dirt = self.share(Distortion::Mix).max(self.share(Filter::Drive));
        let swirls: [ParamId; 4] = [Chorus::Mix.into(), Ensemble::Mix.into(), Phaser::Mix.into(), Flanger::Mix.into()];
        let swirl = swirls.into_iter().map(|mix| self.share(mix)).fold(0.0, f64::max);
        [1.2 * dirt, 1.2 * swirl, 1.5 * self.share(Delay::Mix).sqrt(), 2.0 * self.share(Reverb::Mix).sqrt()]
    }
}
