//! A compressor for both channels together. It holds each peak for half a cycle of the lowest notes, so
//! that its gain does not ripple with the wave, and it moves in decibels.

use crate::curve::Curve;
use crate::fixed::*;
use crate::fx::control::{Panel, Range, control, controls};
use crate::fx::effect::{BUS_LIMIT, Channels, Effect, Mixing, Settings};
use crate::fx::glide::UnitGlide;

/// A level or a gain in doublings, s7.24.
type Octaves = Unit;
/// The same with room for a slow approach.
type Exact<T = i32> = Fixed<54, T>;

const DB_PER_OCTAVE: f64 = 6.020_599_913;
const THRESHOLD_DB: [f64; 2] = [-60.0, 0.0];
const RATIOS: [f64; 2] = [1.0, 20.0];
const ATTACK_MS: [f64; 2] = [0.1, 300.0];
const RELEASE_MS: [f64; 2] = [10.0, 2000.0];
const WIDEST_KNEE_DB: f64 = 24.0;
const MOST_MAKEUP_DB: f64 = 36.0;
/// Peaks are held over this many spans of so many seconds, and over the one that is running.
const SPANS: usize = 4;
const SPAN_TIME: f64 = 0.003;
/// A reading of 1 is a reduction by this many decibels.
pub const READING_DB: f64 = 24.0;
/// It stays awake through a silence of this many release times, after which next to nothing is left of its reduction.
const RELEASES: i32 = 7;

controls!(CompressorControl: SWITCH {
    Threshold: control(
        "threshold",
        "Threshold",
        Range::Decibels(THRESHOLD_DB),
        "-18",
        "The peak level above which it acts, as the output would have it at a Volume of 0 dB."
    ),
    Ratio: control("ratio", "Ratio", Range::Number(RATIOS), "3", "The decibels above the threshold that become one."),
    Attack: control("attack", "Attack", Range::Milliseconds(ATTACK_MS), "10", "The time to 63 % of a new reduction."),
    Release: control("release", "Release", Range::Milliseconds(RELEASE_MS), "150", "The same on the way back."),
    Knee: control("knee", "Knee", Range::Decibels([0.0, WIDEST_KNEE_DB]), "6", "The span over which the ratio sets in."),
    Makeup: control("makeup", "Makeup", Range::Decibels([0.0, MOST_MAKEUP_DB]), "0", "The gain afterwards."),
});

pub struct Compressor {
    /// log₂(1 + x) and 2ˣ.
    logarithms: Curve<Octaves>,
    powers: Curve<Unit>,
    slopes: Curve<Unit>,
    attacks: Curve<Fine>,
    releases: Curve<Fine>,
    span_length: usize,
    state: State,
}

#[derive(Default)]
struct State {
    /// The running span's first.
    peaks: [Audio; SPANS + 1],
    span_age: usize,
    /// The highest of those, and its logarithm.
    peak: Audio,
    level: Option<Octaves>,
    reduction: Exact<i64>,
    /// The coefficient of the last block.
    release: Fine,
    threshold: UnitGlide,
    slope: UnitGlide,
    makeup: UnitGlide,
}

#[allow(clippy::float_arithmetic)]
const fn octaves(decibels: f64) -> Octaves {
    unit(decibels / DB_PER_OCTAVE)
}

impl Effect for Compressor {
    const ID: &str = "compressor";
    const NAME: &str = "Compressor";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Blended;
    type Control = CompressorControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let approach = |milliseconds: f64| fine(-libm::expm1(-1000.0 / (milliseconds * rate)));
        Self {
            logarithms: Curve::new(|x| unit(libm::log2(1.0 + x))),
            powers: Curve::new(|x| unit(libm::exp2(x))),
            slopes: Curve::exponential(RATIOS, |ratio| unit(1.0 - 1.0 / ratio)),
            attacks: Curve::exponential(ATTACK_MS, approach),
            releases: Curve::exponential(RELEASE_MS, approach),
            span_length: (SPAN_TIME * rate) as usize,
            state: State::default(),
        }
    }

    fn process(&mut self, panel: &Panel<CompressorControl>, [left, right]: Channels) {
        use CompressorControl::*;
        // The bus lies an octave below the output.
        let threshold = const { octaves(THRESHOLD_DB[0]) }.scale(ONE - panel.position(Threshold)) - ONE;
        let mut threshold = self.state.threshold.to(threshold);
        let mut slope = self.state.slope.to(self.slopes.at(panel.position(Ratio)));
        let mut makeup = self.state.makeup.to(const { octaves(MOST_MAKEUP_DB) }.scale(panel.position(Makeup)));
        let knee = const { octaves(WIDEST_KNEE_DB) }.scale(panel.position(Knee));
        let [attack, release] = [self.attacks.at(panel.position(Attack)), self.releases.at(panel.position(Release))];
        self.state.release = release;
        let limit = BUS_LIMIT.widen();
        for (left, right) in left.iter_mut().zip(right) {
            let over = self.level(left.abs().max(right.abs())) - threshold.advance();
            let into_knee = (over + knee.half()).max(ZERO);
            let excess = match into_knee {
                ZERO => ZERO,
                _ if into_knee >= knee => over,
                _ => into_knee.half().scale(into_knee.widen().quotient::<Unit>(knee.widen()).narrow()),
            };
            let distance = excess.scale(slope.advance()).widen() - self.state.reduction.to::<Octaves>();
            self.state.reduction += distance.times::<Exact>(if distance > Wide::ZERO { attack } else { release });
            let gain = makeup.advance() - self.state.reduction.to::<Octaves>().narrow();
            let mantissa = self.powers.at(gain.fract::<Unit>()).widen();
            // The makeup is under six octaves.
            let gain = (mantissa * 64).halved((6 - gain.floor()) as usize);
            for sample in [left, right] {
                *sample = sample.widen().scale(gain).clamp(-limit, limit).narrow();
            }
        }
    }

    fn longest_silence(&self) -> usize {
        let release = self.state.release.max(Fine::LEAST);
        (SPANS + 1) * self.span_length + RELEASES as usize * (FINE_ONE.to_bits() / release.to_bits()) as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(settings: Settings) -> f64 {
        (SPANS + 2) as f64 * SPAN_TIME + f64::from(RELEASES) * settings(CompressorControl::Release as usize) / 1000.0
    }

    fn reading(&self) -> Unit {
        self.state.reduction.to::<Octaves>().narrow().scale(const { unit(DB_PER_OCTAVE / READING_DB) }).min(ONE)
    }

    fn clear(&mut self) {
        self.state = State::default();
    }
}

impl Compressor {
    /// The held peak, after a sample of this size.
    #[inline(always)]
    fn level(&mut self, size: Audio) -> Octaves {
        let state = &mut self.state;
        state.peaks[0] = state.peaks[0].max(size);
        state.span_age += 1;
        let mut peak = state.peak.max(size);
        if state.span_age >= self.span_length {
            state.span_age = 0;
            state.peaks.copy_within(..SPANS, 1);
            state.peaks[0] = ZERO;
            peak = state.peaks.into_iter().fold(ZERO, Audio::max);
        }
        if std::mem::replace(&mut state.peak, peak) != peak {
            state.level = None;
        }
        *state.level.get_or_insert_with(|| {
            let bits = peak.max(Audio::LEAST).to_bits();
            let mantissa = Wide::ratio(bits.into(), 1 << bits.ilog2()).narrow();
            self.logarithms.at(mantissa - ONE) + ONE * (bits.ilog2() as i32 - <Audio>::FRACTION)
        })
    }
}
