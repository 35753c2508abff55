//! A stereo-linked compressor: peak hold → log → soft-knee gain computer → attack and release → makeup → gain.
//!
//! Threshold, Ratio and Knee set the static curve, and Attack and Release smooth the reduction in decibels. Each peak
//! is held for half a cycle of the lowest notes, so that the gain does not ripple with the wave.

use super::prelude::*;

/// A level or a gain as its base-2 logarithm, s7.24.
type Octaves = Unit;
/// [`Octaves`] with the extra fraction bits that a slow release needs.
type Exact<T = i32> = Fixed<54, T>;

const DB_PER_OCTAVE: f64 = 6.020_599_913;
const THRESHOLD_DB: [f64; 2] = [-60.0, 0.0];
const RATIOS: [f64; 2] = [1.0, 20.0];
const ATTACK_MS: [f64; 2] = [0.1, 300.0];
const RELEASE_MS: [f64; 2] = [10.0, 2000.0];
const MAX_KNEE_DB: f64 = 24.0;
const MAX_MAKEUP_DB: f64 = 36.0;
/// The peak hold covers this many finished spans of `SPAN_TIME` seconds, plus the current one.
const SPANS: usize = 4;
const SPAN_TIME: f64 = 0.003;
/// The gain reduction at which the meter reads 1.
pub const METER_RANGE_DB: f64 = 24.0;
/// The compressor stays active through this many release times of silence, by when its reduction is negligible.
const RELEASES: i32 = 7;

controls!(CompressorControl: SWITCH {
    Threshold: control(
        "threshold",
        "Threshold",
        Range::Decibels(THRESHOLD_DB),
        "-18",
        "The peak level above which it compresses, measured at the output with Volume at 0 dB."
    ),
    Ratio: control("ratio", "Ratio", Range::Number(RATIOS), "3", "Input dB per output dB, over the threshold."),
    Attack: control("attack", "Attack", Range::Milliseconds(ATTACK_MS), "10", "Sets how fast the gain falls: the time to reach 63 % of the reduction."),
    Release: control("release", "Release", Range::Milliseconds(RELEASE_MS), "150", "The time to recover by 63 %."),
    Knee: control("knee", "Knee", Range::Decibels([0.0, MAX_KNEE_DB]), "6", "Sets the width of the soft knee around the threshold."),
    Makeup: control("makeup", "Makeup", Range::Decibels([0.0, MAX_MAKEUP_DB]), "0", "The gain after compression."),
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
    /// The peak of each span, the current one first.
    peaks: [Audio; SPANS + 1],
    span_age: usize,
    /// The highest of those peaks, and its cached logarithm.
    peak: Audio,
    level: Option<Octaves>,
    reduction: Exact<i64>,
    /// The release coefficient of the previous block.
    release: Fine,
    threshold: UnitSmoother,
    slope: UnitSmoother,
    makeup: UnitSmoother,
}

#[allow(clippy::float_arithmetic)]
const fn octaves(decibels: f64) -> Octaves {
    unit(decibels / DB_PER_OCTAVE)
}

impl Effect for Compressor {
    const ID: &str = "compressor";
    const NAME: &str = "Compressor";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Crossfade;
    type Control = CompressorControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let coefficient = |milliseconds: f64| fine(-libm::expm1(-1000.0 / (milliseconds * rate)));
        Self {
            logarithms: Curve::new(|x| unit(libm::log2(1.0 + x))),
            powers: Curve::new(|x| unit(libm::exp2(x))),
            slopes: Curve::exponential(RATIOS, |ratio| unit(1.0 - 1.0 / ratio)),
            attacks: Curve::exponential(ATTACK_MS, coefficient),
            releases: Curve::exponential(RELEASE_MS, coefficient),
            span_length: (SPAN_TIME * rate) as usize,
            state: State::default(),
        }
    }

    fn process(&mut self, params: &Params<CompressorControl>, [left, right]: Channels) {
        use CompressorControl::*;
        // The effects run 6 dB below the output level.
        let threshold = const { octaves(THRESHOLD_DB[0]) }.scale(ONE - params.normalized(Threshold)) - ONE;
        let mut threshold = self.state.threshold.to(threshold);
        let mut slope = self.state.slope.to(self.slopes.at(params.normalized(Ratio)));
        let mut makeup = self.state.makeup.to(const { octaves(MAX_MAKEUP_DB) }.scale(params.normalized(Makeup)));
        let knee = const { octaves(MAX_KNEE_DB) }.scale(params.normalized(Knee));
        let [attack, release] =
            [self.attacks.at(params.normalized(Attack)), self.releases.at(params.normalized(Release))];
        self.state.release = release;
        let limit = SIGNAL_LIMIT.widen();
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
            // The makeup is under 2⁶, so the shift count is never negative.
            let gain = (mantissa * 64).halved((6 - gain.floor()) as usize);
            for sample in [left, right] {
                *sample = sample.widen().scale(gain).clamp(-limit, limit).narrow();
            }
        }
    }

    fn max_silent_gap(&self) -> usize {
        let release = self.state.release.max(Fine::LSB);
        (SPANS + 1) * self.span_length + RELEASES as usize * (FINE_ONE.to_bits() / release.to_bits()) as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(values: PlainValues) -> f64 {
        (SPANS + 2) as f64 * SPAN_TIME + f64::from(RELEASES) * values(CompressorControl::Release as usize) / 1000.0
    }

    fn meter(&self) -> Unit {
        self.state.reduction.to::<Octaves>().narrow().scale(const { unit(DB_PER_OCTAVE / METER_RANGE_DB) }).min(ONE)
    }

    fn clear(&mut self) {
        self.state = State::default();
    }
}

impl Compressor {
    /// Feeds one magnitude to the peak hold, and returns the held level.
    #[inline(always)]
    fn level(&mut self, magnitude: Audio) -> Octaves {
        let state = &mut self.state;
        state.peaks[0] = state.peaks[0].max(magnitude);
        state.span_age += 1;
        let mut peak = state.peak.max(magnitude);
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
            let bits = peak.max(Audio::LSB).to_bits();
            let mantissa = Wide::ratio(bits.into(), 1 << bits.ilog2()).narrow();
            self.logarithms.at(mantissa - ONE) + ONE * (bits.ilog2() as i32 - <Audio>::FRACTION)
        })
    }
}
