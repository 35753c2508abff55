//! A distortion: 4× upsampler → shaper → makeup gain → Tone low-pass → dry/wet mix → downsampler → DC blocker. The dry
//! signal passes through the same resamplers, so that the mix has no notch.
//!
//! Type selects the shaper, and Drive its strength. Soft, Hard, Tube and Fold are curves, which take two half steps per
//! sample and so run at 8×. Bits is a quantiser, and Rate a sample-and-hold.

mod channel;

use super::prelude::*;
use crate::fx::transfer::{Driven, Transfer};
use channel::{ChannelState, HISTORY, OVERSAMPLING, delayed, quantise};
use std::sync::LazyLock;

const TYPES: &[&str] = &["Soft", "Hard", "Tube", "Fold", "Bits", "Rate"];
const FOLD: usize = 3;
const BITS: usize = 4;
pub const RATE: usize = 5;
/// One oscillator peaks at 0.25, and so reaches a curve's knee at a gain of 4.
const GAINS: [f64; 2] = [2.0, 64.0];
const FOLD_GAINS: [f64; 2] = [2.0, 18.0];
/// The range of the Bits quantiser's step: from ten bits to three levels, for one oscillator.
const STEPS: [f64; 2] = [1.0 / 2048.0, 0.25];
const HOLD_HZ: [f64; 2] = [20_000.0, 400.0];
const TONE_HZ: [f64; 2] = [400.0, 40_000.0];
/// The curves add a DC offset to an asymmetric wave, and Tube adds one to any wave.
const DC_BLOCKER_HZ: f64 = 5.0;
/// The fade of the wet signal around a change of type, in seconds.
const CHANGE_TIME: f64 = 0.008;

/// Soft, Hard, Tube and Fold. Each has a slope of 1 at zero.
static CURVES: LazyLock<[Transfer; 4]> = LazyLock::new(|| {
    use libm::{sin, tanh};
    use std::f64::consts::FRAC_PI_2;
    const BIAS: f64 = 0.35;
    [
        Transfer::new(tanh, false),
        Transfer::new(|x| x.clamp(-1.0, 1.0), false),
        Transfer::new(|x| (tanh(x + BIAS) - tanh(BIAS)) / (1.0 - tanh(BIAS) * tanh(BIAS)), false),
        Transfer::new(|x| sin(FRAC_PI_2 * x) / FRAC_PI_2, true),
    ]
});

controls!(DistortionControl: MIX {
    Type: control(
        "type",
        "Type",
        Range::Choice { names: TYPES, released: 6 },
        "Soft",
        "Soft, Hard and Tube saturate; Tube adds even harmonics. Fold folds peaks back. Bits and Rate cut resolution."
    ),
    Drive: control("drive", "Drive", Range::Percent(100.0), "40", "Sets the amount of distortion. The loudness stays about the same."),
    Tone: control("tone", "Tone", Range::Hertz(TONE_HZ), "40 kHz", "Dulls the distorted signal above this frequency."),
});

pub struct Distortion {
    curves: &'static [Transfer; 4],
    /// The gains before and after the curve by the Drive control, for the saturating types and for Fold.
    gains: [(Curve<Driven>, Curve<Unit>); 2],
    steps: Curve<Audio>,
    holds: Curve<Step>,
    corners: Curve<Fine>,
    dc_blocker: Fine,
    change_step: Unit,
    state: State,
}

#[derive(Default)]
struct State {
    kind: Option<usize>,
    /// Dips to zero for a change of type.
    wet_gain: Unit,
    mix: UnitSmoother,
    gain: Smoother<20>,
    makeup: UnitSmoother,
    corner: FineSmoother,
    channels: [ChannelState; 2],
}

/// Returns a type's static transfer curve at `input`, for drawing. `drive` is from 0 to 1.
#[allow(clippy::float_arithmetic)]
pub fn transfer(kind: usize, drive: f64, input: f64) -> f64 {
    let range = if kind == FOLD { FOLD_GAINS } else { GAINS };
    let gain = range[0] * libm::pow(range[1] / range[0], drive);
    let step = STEPS[0] * libm::pow(STEPS[1] / STEPS[0], drive);
    match CURVES.get(kind) {
        Some(curve) => curve.value(Driven::new(gain * input)).real() * makeup(gain, kind == FOLD),
        None if kind == BITS => (input / step).round() * step,
        None => input,
    }
}

/// Returns the sample-and-hold frequency of the Rate type.
#[allow(clippy::float_arithmetic)]
pub fn hold_hertz(drive: f64) -> f64 {
    HOLD_HZ[0] * libm::pow(HOLD_HZ[1] / HOLD_HZ[0], drive)
}

/// Returns a gain that gives unity for a quiet signal at no drive, and about one oscillator's level for a clipped one.
#[allow(clippy::float_arithmetic)]
fn makeup(gain: f64, folds: bool) -> f64 {
    let flattened: f64 = if folds { 0.33 } else { 0.17 };
    libm::sqrt(1.0 / (gain * gain) + flattened * flattened * (1.0 - GAINS[0] / gain))
}

impl Effect for Distortion {
    const ID: &str = "distortion";
    const NAME: &str = "Distortion";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Internal;
    type Control = DistortionControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let oversampled = OVERSAMPLING as f64 * rate;
        let gains = |(range, folds)| {
            (Curve::exponential(range, Driven::new), Curve::exponential(range, |gain| unit(makeup(gain, folds))))
        };
        // At the top of its range, Tone opens the filter completely.
        let corner = |hertz: f64| one_pole(hertz / (1.0 - hertz / TONE_HZ[1]).max(1e-12).sqrt(), oversampled);
        Self {
            curves: &CURVES,
            gains: [(GAINS, false), (FOLD_GAINS, true)].map(gains),
            steps: Curve::exponential(STEPS, unit),
            holds: Curve::exponential(HOLD_HZ, |hertz| step((hertz / oversampled).min(0.25))),
            corners: Curve::exponential(TONE_HZ, corner),
            dc_blocker: one_pole(DC_BLOCKER_HZ, rate),
            change_step: unit(BLOCK as f64 / (CHANGE_TIME * rate)),
            state: State::default(),
        }
    }

    fn process(&mut self, params: &Params<DistortionControl>, block: Channels) {
        let kind = self.follow_type(params.choice(DistortionControl::Type));
        let (state, drive) = (&mut self.state, params.normalized(DistortionControl::Drive));
        let (gains, makeups) = &self.gains[usize::from(kind == FOLD)];
        let mix = state.mix.to(params.mix().scale(state.wet_gain));
        let gain = state.gain.to(gains.at(drive));
        let makeup = state.makeup.to(if kind < BITS { makeups.at(drive) } else { ONE });
        let corner = state.corner.to(self.corners.at(params.normalized(DistortionControl::Tone)));
        let (step, hold) = (self.steps.at(drive), self.holds.at(drive));
        for_each_channel(&mut state.channels, block, |channel, samples| {
            // The buffer starts with the last samples of the previous block.
            let mut history = [ZERO; HISTORY + OVERSAMPLING * BLOCK];
            let history = &mut history[..HISTORY + OVERSAMPLING * samples.len().min(BLOCK)];
            channel.upsample(samples, history);
            let mut wet = [[ZERO; OVERSAMPLING]; BLOCK];
            let wets = wet.as_flattened_mut().iter_mut().zip(history.array_windows().map(delayed));
            match self.curves.get(kind) {
                Some(curve) => channel.shape(curve, gain, history, &mut wet),
                None if kind == BITS => wets.for_each(|(wet, dry)| *wet = quantise(dry, step)),
                None => wets.for_each(|(wet, dry)| *wet = channel.hold(dry, hold)),
            }
            let (mut mix, mut makeup, mut corner, mut output) = (mix, makeup, corner, channel.output);
            let (is_open, is_wet) = (corner.stays_at(FINE_ONE), mix.stays_at(ONE));
            let drys = history.array_windows::<{ HISTORY + OVERSAMPLING }>().step_by(OVERSAMPLING);
            for ((sample, wet), dry) in samples.iter_mut().zip(wet).zip(drys) {
                let (mix, makeup, corner) = (mix.advance(), makeup.advance(), corner.advance());
                let [a, b, c, d] = std::array::from_fn(|n| {
                    let wet = wet[n].scale(makeup);
                    let wet = if is_open { output.tone.jump_to(wet) } else { output.tone.lowpass(wet, corner) };
                    if is_wet { wet } else { delayed(&[dry[n], dry[n + 1], dry[n + 2], dry[n + 3]]).lerp(wet, mix) }
                });
                let doubled = [output.from_fourfold.down([a, b]), output.from_fourfold.down([c, d])];
                *sample = output.dc_blocker.highpass(output.from_double.down(doubled), self.dc_blocker);
            }
            channel.output = output;
        });
    }

    fn max_silent_gap(&self) -> usize {
        0
    }

    /// Returns the DC blocker's settling time.
    fn tail(_: PlainValues) -> f64 {
        0.5
    }

    fn clear(&mut self) {
        self.state = State::default();
    }
}

impl Distortion {
    /// Fades out before a change of type and in after it. Returns the type that is playing.
    fn follow_type(&mut self, target: usize) -> usize {
        let State { kind, wet_gain, mix, .. } = &mut self.state;
        if kind.is_none() {
            *wet_gain = ONE;
        }
        if kind.is_none() || mix.value() == ZERO {
            *kind = Some(target);
        }
        *wet_gain =
            (*wet_gain + if *kind == Some(target) { self.change_step } else { -self.change_step }).clamp(ZERO, ONE);
        kind.unwrap_or(target)
    }
}
