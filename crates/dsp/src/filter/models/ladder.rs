//! A multimode transistor ladder at twice the sample rate: saturator → four saturating poles, with feedback from the
//! last. Resonance sets the feedback. Type and Slope select a mix of the ladder's taps.
//!
//! Each pole has a zero at −⅓, which compensates for most of the loop's one-sample delay. A table corrects the rest, so
//! that the loop oscillates at the cutoff, and from the same resonance at every cutoff.

use super::prelude::*;
use crate::filter::circuit::{MAX_LOOP_GAIN, SELF_OSCILLATION, loop_gain};
use crate::filter::halfband::Halfband;
use crate::packing::StereoPacking;

/// Saturation lowers the frequency of self-oscillation, so the cutoff rises by this per unit of loop gain above 1.
const SATURATION_DETUNE: Unit = unit(0.075);
/// That compensation shrinks by this times 2f / fs, for the cutoff f.
const DETUNE_SLOPE: Unit = unit(0.26);
/// With this gain, one oscillator reaches a quarter of the saturator's limit.
const INPUT_GAIN: f64 = 1.5;
const OUTPUT_GAIN: Unit = unit(1.0 / INPUT_GAIN);
/// The input is clamped to this. The saturator is flat well below it, and the half-band filter cannot overflow.
const INPUT_LIMIT: Audio = unit(6.0);
/// Below this level of its outer poles, −84 dB, the loop has no signal from which to start oscillating.
const SILENCE: Audio = unit(1.0 / 16_384.0);

/// The weights of the loop's input and of each of the four poles in the output.
type Weights = [i32; 5];
const LAST_POLE_ALONE: Weights = [0, 0, 0, 0, 1];

pub struct Ladder;

/// Tables of the pole coefficient and the critical feedback, indexed by 2f / fs.
pub struct Tuning {
    /// The coefficient divided by the cutoff, which is nearly constant.
    slope: Curve<Unit>,
    critical: Curve<Unit>,
}

impl Default for Tuning {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        use libm::{atan2, cos, hypot, pow, sin};
        use std::f64::consts::PI;
        // The four poles and the delay must together shift the phase by half a cycle.
        let solve = |normalized: f64| {
            let cutoff = (normalized / 2.0).max(1e-6);
            let angle = PI * cutoff;
            let zero = (0.25 * sin(angle), 0.75 + 0.25 * cos(angle));
            let phase_lag = (PI - angle) / 4.0 - atan2(zero.0, zero.1);
            let coefficient = 1.0 - sin(phase_lag) / sin(angle + phase_lag);
            let gain = coefficient * hypot(zero.0, zero.1) * sin(angle + phase_lag) / sin(angle);
            (coefficient / cutoff, pow(gain, -4.0))
        };
        Self { slope: Curve::new(|x| unit(solve(x).0)), critical: Curve::new(|x| unit(solve(x).1)) }
    }
}

impl Tuning {
    /// Returns the pole coefficient and the feedback.
    fn design<I: Isa>(&self, setting: &Setting<I>) -> (Fine<V<I>>, Unit<V<I>>) {
        I::enter(
            #[inline(always)]
            || {
                let (loop_gain, excess) = loop_gain(setting);
                let normalized = setting.cutoff.exact_mul::<2>().to::<Unit>();
                let detune = (SATURATION_DETUNE - normalized.scale(DETUNE_SLOPE)).max(ZERO);
                let cutoff = setting.cutoff + setting.cutoff.scale(excess.scale(detune));
                (
                    cutoff.times::<Fine>(self.slope.at_each(normalized)),
                    loop_gain.scale(self.critical.at_each(normalized)),
                )
            },
        )
    }
}

per_voice! {
    struct Channel<I> {
        up: Halfband<I>,
        down: Halfband<I>,
        poles: [Audio<V<I>>; 4],
        /// The last input of each pole, and the last output of the fourth.
        taps: [Audio<V<I>>; 5],
    }

    pub struct State<I> {
        channels: [Channel<I>; 2],
        coefficient: Fine<V<I>>,
        feedback: Unit<V<I>>,
        gain: Unit<V<I>>,
    }
}

impl Model for Ladder {
    const INFO: ModelInfo = ModelInfo {
        name: "Ladder",
        description: "A saturating multimode ladder. It self-oscillates above 91 % resonance.",
        self_oscillates_above: Some(SELF_OSCILLATION),
        controls: |_| UsedControls::MULTIMODE,
        response,
    };
    type Tables = Tuning;
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn process<I: Isa>(
        tuning: &Tuning,
        setting: &Setting<I>,
        state: &mut State<I>,
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    ) {
        let excess = loop_gain(setting).1;
        let (coefficient, feedback) = tuning.design(setting);
        let mut gain = const { unit(INPUT_GAIN) }.splat::<I>();
        if setting.mode.kind == FilterType::Lowpass {
            // Restore about half of the bass that the feedback removes.
            gain = gain.scale(feedback.half() + ONE);
        }

        let is_new = state.gain.is_zero();
        let snap = setting.snap | is_new;
        let packing = StereoPacking::pack(setting.occupied_lanes(lines), &mut state.channels, channels);
        let gain = packing.duplicate(Ramp::follow(&mut state.gain, gain, snap));
        let coefficient = packing.duplicate(Ramp::follow(&mut state.coefficient, coefficient, snap));
        let feedback = packing.duplicate(Ramp::follow(&mut state.feedback, feedback, snap));
        let (is_new, excess) = (packing.duplicate(is_new), packing.duplicate(excess));

        for (block, channel) in channels.iter_mut().zip(&mut state.channels).take(packing.channels()) {
            // Self-oscillation needs a kick: a strong one for a new note, and a weak one if the loop is found silent.
            let [first, .., last] = channel.poles;
            let is_still = (first.abs() + last.abs()).lt(SILENCE);
            channel.poles[3] += is_new.select(excess * 2, is_still.keep(excess.floor_div::<32>()));

            let mut doubled = [[Audio::ZERO; 2]; BLOCK];
            let mut up = channel.up;
            let mut gain = gain;
            for (pair, sample) in doubled.iter_mut().zip(&*block) {
                *pair = up.up(sample.scale(gain.advance()).clamp(-INPUT_LIMIT, INPUT_LIMIT));
            }
            channel.up = up;
            channel.run_loop(tuning, setting, coefficient, feedback, &mut doubled);
            let mut down = channel.down;
            for (sample, &pair) in block.iter_mut().zip(&doubled) {
                *sample = down.down(pair).scale(OUTPUT_GAIN);
            }
            channel.down = down;
        }
        packing.unpack(&mut state.channels, channels);
    }

    fn copy_left_to_right<I: Isa>(state: &mut State<I>) {
        state.channels[1] = state.channels[0];
    }
}

impl<I: Isa> Channel<I> {
    #[inline(always)]
    fn run_loop(
        &mut self,
        tuning: &Tuning,
        setting: &Setting<I>,
        mut coefficient: Ramp<Fine<V<I>>>,
        mut feedback: Ramp<Unit<V<I>>>,
        doubled: &mut [[Audio<V<I>>; 2]; BLOCK],
    ) {
        let Self { mut poles, mut taps, .. } = *self;
        let weights = weights(setting.mode);
        let needs_mixing = weights != LAST_POLE_ALONE;
        for (index, pair) in doubled.iter_mut().enumerate() {
            let (coefficient, feedback) = match setting.fm {
                Some(fm) => tuning.design(&setting.at(fm, index)),
                None => (coefficient.advance(), feedback.advance()),
            };
            for sample in pair {
                let mut input = saturate(*sample - taps[4].scale(feedback));
                for (pole, tap) in poles.iter_mut().zip(&mut taps) {
                    // The loss uses the previous state, which keeps it off the loop's critical path.
                    let loss = saturation_loss(*pole);
                    let drive = input - (input - *tap).floor_div::<4>();
                    *tap = input;
                    *pole += (drive - (*pole - loss)).scale(coefficient);
                    input = *pole - loss;
                }
                taps[4] = input;
                *sample = input;
                if needs_mixing {
                    *sample = ZERO.into();
                    for (&tap, weight) in taps.iter().zip(weights) {
                        *sample += tap * weight;
                    }
                }
            }
        }
        self.poles = poles;
        self.taps = taps;
    }
}

/// Returns the tap weights, which are the binomial expansions of one-pole low-passes and high-passes in series.
#[inline(always)]
fn weights(mode: Mode) -> Weights {
    let [gentle, steep] = match mode.kind {
        FilterType::Lowpass => [[0, 0, 1, 0, 0], LAST_POLE_ALONE],
        FilterType::Highpass => [[1, -2, 1, 0, 0], [1, -4, 6, -4, 1]],
        FilterType::Bandpass => [[0, 2, -2, 0, 0], [0, 0, 4, -8, 4]],
        FilterType::Notch => [[1, -2, 2, 0, 0], [1, -4, 8, -8, 4]],
    };
    if mode.is_steep { steep } else { gentle }
}

/// Returns x − 4x³/27, which levels off at ±1 when x reaches ±1.5.
#[inline(always)]
fn saturate<I: Isa>(x: Audio<V<I>>) -> Audio<V<I>> {
    const KNEE: Audio = unit(1.5);
    const CUBIC: Unit = unit(4.0 / 27.0);
    let x = x.clamp(-KNEE, KNEE);
    x - x.scale(x).scale(x.scale(CUBIC))
}

/// Returns x³/16, the amount that a pole's soft limit subtracts. It is small, so 32-bit products suffice.
#[inline(always)]
fn saturation_loss<I: Isa>(x: Audio<V<I>>) -> Audio<V<I>> {
    type Short = Fixed<14>;
    let x = x.to::<Short>();
    x.short_times::<Short>(x).short_times::<Audio>(x.exact_div::<16>())
}

/// Returns the response of the analog prototype. The feedback is held just below self-oscillation.
#[allow(clippy::float_arithmetic)]
fn response(params: &ResponseParams, frequency: f64) -> Complex64 {
    let pole = 1.0 / Complex64::new(1.0, frequency / params.cutoff);
    let feedback = 4.0 * (params.resonance * MAX_LOOP_GAIN.real()).min(0.99);
    let taps = (0..).zip(weights(params.mode));
    let mix: Complex64 = taps.map(|(poles, weight)| pole.powi(poles) * f64::from(weight)).sum();
    let makeup = if params.mode.kind == FilterType::Lowpass { 1.0 + feedback / 2.0 } else { 1.0 };
    makeup * mix / (1.0 + feedback * pole.powi(4))
}
