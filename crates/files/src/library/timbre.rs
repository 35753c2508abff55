//! Estimates a patch's timbre from its parameters, for finding similar presets. Rendering and analysing 10,000 presets
//! would take minutes.

use octavolt_dsp::filter::FilterType;
use octavolt_dsp::osc::Wave;
use octavolt_patch::table::*;
use octavolt_patch::{LFO_SOURCES, ParamId, Values};

const FEATURE_COUNT: usize = 23;
/// The cutoff, in octaves above middle C, beyond which a saw sounds no brighter.
const OPEN_OCTAVES: f64 = 5.0;
const MIDDLE_C_HZ: f64 = 261.6;

/// A feature vector, scaled so that a difference of 1 in any feature is plainly audible.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TimbreFeatures([f32; FEATURE_COUNT]);

/// Computes the features of one patch.
struct Estimator<'a>(&'a Values);

impl TimbreFeatures {
    pub fn of(values: &Values) -> Self {
        let patch = Estimator(values);
        let features =
            [&patch.envelope()[..], &patch.sources(), &patch.filters(), &patch.playing(), &patch.effects()].concat();
        Self(std::array::from_fn(|n| features[n] as f32))
    }

    pub fn distance(&self, other: &Self) -> f32 {
        self.0.iter().zip(other.0).map(|(own, other)| (own - other).powi(2)).sum::<f32>().sqrt()
    }
}

impl Estimator<'_> {
    fn normalized(&self, id: impl Into<ParamId>) -> f64 {
        self.0.normalized(id).real()
    }

    /// Returns a time on a log2 scale, where times well below `negligible` count as zero. Both are in milliseconds.
    fn log_time(&self, id: ParamId, negligible: f64) -> f64 {
        (1.0 + self.0.plain(id) / negligible).log2()
    }

    /// Returns the amp envelope's features: the attack, the level of a held note, and the release.
    fn envelope(&self) -> [f64; 3] {
        let of = |control: Env| control.of(AMP_ENVELOPE);
        let sustain = if self.0.is_on(of(Env::Trigger)) { 0.0 } else { self.normalized(of(Env::Sustain)) };
        // The level after half a second. The decay time is the time to fall to 1 %.
        let held = sustain + (1.0 - sustain) * 0.01f64.powf(500.0 / self.0.plain(of(Env::Decay)).max(1.0));
        [0.6 * self.log_time(of(Env::Attack), 8.0), 3.0 * held.sqrt(), 0.5 * self.log_time(of(Env::Release), 60.0)]
    }

    /// Returns the weights of buzzy, hollow, pure, glassy and vocal waves and of noise, and then the pitch, the unison
    /// thickness, and the amount of FM, sync and ring modulation.
    fn sources(&self) -> [f64; 9] {
        let values = self.0;
        let [sub, noise, ring] = [Mixer::Sub, Mixer::Noise, Mixer::Ring].map(|level| self.normalized(level));
        let mut weights = [0.0, 0.0, 0.0, 0.0, 0.0, noise];
        let (mut pitch, mut copies, mut metallic) = (-12.0 * sub, 0.0, ring);
        for n in 0..OSCILLATORS {
            let (model, level) = (values.oscillator_model(n), self.normalized(Osc::Level.of(n)));
            let class = match (model.has_waves.then(|| values.choice(Osc::Wave.of(n), WAVES)), model.family) {
                (Some(Wave::Saw), _) | (None, "BLIT") => 0,
                (Some(Wave::Pulse), _) => 1,
                (Some(_), _) => 2,
                (None, "Formant") => 4,
                (None, _) => 3,
            };
            weights[class] += level;
            pitch += level * values.plain(Osc::Coarse.of(n)).clamp(-24.0, 24.0);
            copies += level * values.plain(Osc::Unison.of(n)).log2();
            let is_synced = n > 0 && values.is_on(OscSync::Sync.of(n - 1));
            metallic += level * (self.normalized(Osc::Fm.of(n)) + 0.5 * f64::from(is_synced));
        }
        let total = (weights.iter().sum::<f64>() + sub + ring).max(0.01);
        let [buzzy, hollow, pure, glassy, vocal, noisy] = weights.map(|weight| 1.4 * weight / total);
        let octaves = (pitch / total + values.plain(Voice::Transpose)) / 12.0;
        [buzzy, hollow, pure, glassy, 1.5 * vocal, 2.0 * noisy, octaves, 0.5 * copies / total, 1.5 * metallic / total]
    }

    /// Returns the brightness at a note's start and in its sustain, the loss of bass, and the resonance.
    fn filters(&self) -> [f64; 4] {
        let (values, sustain) = (self.0, self.normalized(Env::Sustain.of(FILTER_ENVELOPE)));
        let (mut top, mut bottom, mut resonance) = ([OPEN_OCTAVES; 2], 0f64, 0f64);
        for n in (0..FILTERS).filter(|&n| values.filter_controls(n).cutoff.is_some()) {
            let octaves = |n: usize| (values.plain(Filter::Cutoff.of(n)) / MIDDLE_C_HZ).log2();
            let is_linked = n > 0 && values.is_on(FilterPair::Link);
            let cutoff = if is_linked { octaves(0) + values.plain(FilterPair::Offset) / 12.0 } else { octaves(n) };
            let depth = values.plain(Filter::Env.of(if is_linked { 0 } else { n })) / 12.0;
            let (types, filter_type) = (values.filter_controls(n).types, values.filter_mode(n).kind);
            let filter_type = if types.contains(&filter_type) { filter_type } else { FilterType::Lowpass };
            if matches!(filter_type, FilterType::Lowpass | FilterType::Bandpass) {
                top = [top[0].min(cutoff + depth), top[1].min(cutoff + depth * sustain)];
            }
            if matches!(filter_type, FilterType::Highpass | FilterType::Bandpass) {
                bottom = bottom.max(cutoff);
            }
            resonance = resonance.max(self.normalized(Filter::Resonance.of(n)));
        }
        [0.4 * top[0], 0.5 * top[1], 0.4 * bottom, 1.5 * resonance]
    }

    /// Returns whether the patch is monophonic, whether it is arpeggiated, and how much LFO modulation it has.
    fn playing(&self) -> [f64; 3] {
        let values = self.0;
        let is_lfo = |source: Source| LFO_SOURCES.iter().any(|lfo| lfo.source == source);
        let lfo_routes = values.routes().filter(|route| is_lfo(route.source) && route.scaler == Source::Off);
        let routed = lfo_routes.filter(|route| route.is_active()).map(|route| values.amount(route.slot).real().abs());
        let motion = routed.sum::<f64>() + self.normalized(LfoDepth::Cutoff) + self.normalized(LfoDepth::Amp);
        [2.0 * f64::from(values.is_on(Voice::Mode)), 3.0 * f64::from(values.is_on(Arp::On)), 1.5 * motion.min(1.0)]
    }

    /// Returns the amounts of distortion, modulation effects, delay and reverb.
    fn effects(&self) -> [f64; 4] {
        let distortion = self.normalized(Distortion::Mix).max(self.normalized(Filter::Drive));
        let mixes: [ParamId; 4] = [Chorus::Mix.into(), Ensemble::Mix.into(), Phaser::Mix.into(), Flanger::Mix.into()];
        let modulation = mixes.into_iter().map(|mix| self.normalized(mix)).fold(0.0, f64::max);
        let (delay, reverb) = (self.normalized(Delay::Mix), self.normalized(Reverb::Mix));
        [1.2 * distortion, 1.2 * modulation, 1.5 * delay.sqrt(), 2.0 * reverb.sqrt()]
    }
}
