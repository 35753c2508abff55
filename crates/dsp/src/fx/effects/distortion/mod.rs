//! A distortion at eight times the sample rate. The dry signal passes the same filters, so that a mix of the two has no notch.

mod side;

use crate::block::BLOCK;
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;
use crate::fx::control::{Panel, Range, control, controls};
use crate::fx::effect::{Channels, Effect, Mixing, Settings, for_each_side};
use crate::fx::glide::{FineGlide, Glide, UnitGlide};
use crate::fx::transfer::{Driven, Transfer};
use side::{KEPT, RAISED, Side, coarsened, delayed};
use std::sync::LazyLock;

const TYPES: &[&str] = &["Soft", "Hard", "Tube", "Fold", "Bits", "Rate"];
const FOLD: usize = 3;
const BITS: usize = 4;
pub const RATE: usize = 5;
/// One oscillator peaks at 0.25, and so reaches a curve's knee at a gain of 4.
const GAINS: [f64; 2] = [2.0, 64.0];
const FOLD_GAINS: [f64; 2] = [2.0, 18.0];
/// The step of Bits: from ten bits for one oscillator to three levels.
const STEPS: [f64; 2] = [1.0 / 2048.0, 0.25];
const HOLD_HZ: [f64; 2] = [20_000.0, 400.0];
const TONE_HZ: [f64; 2] = [400.0, 40_000.0];
/// The curves make a bias of an uneven wave, and Tube of any.
const TRAP_HZ: f64 = 5.0;
/// Seconds in which the wet signal makes way for another type.
const CHANGE_TIME: f64 = 0.008;

/// Soft, Hard, Tube and Fold. Each has a slope of 1 at zero.
#[allow(clippy::float_arithmetic)]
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
        Range::Choice(TYPES),
        "Soft",
        "Soft, Hard and Tube saturate; Tube adds even harmonics. Fold turns peaks back. Bits and Rate coarsen the samples."
    ),
    Drive: control("drive", "Drive", Range::Percent(100.0), "40", "How hard it acts. One note keeps about its level."),
    Tone: control("tone", "Tone", Range::Hertz(TONE_HZ), "40 kHz", "Dulls the distorted signal above this frequency."),
});

pub struct Distortion {
    curves: &'static [Transfer; 4],
    /// By the Drive knob: for the saturating types and for Fold, the gain before and after the curve.
    gains: [(Curve<Driven>, Curve<Unit>); 2],
    steps: Curve<Audio>,
    holds: Curve<Step>,
    corners: Curve<Fine>,
    trap: Fine,
    change_step: Unit,
    state: State,
}

#[derive(Default)]
struct State {
    kind: Option<usize>,
    /// It dips to zero for a change of type.
    presence: Unit,
    mix: UnitGlide,
    gain: Glide<20>,
    makeup: UnitGlide,
    corner: FineGlide,
    sides: [Side; 2],
}

/// What a type makes of a steady input, for drawing. `drive` is from 0 to 1.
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

/// How many samples a second Rate holds.
#[allow(clippy::float_arithmetic)]
pub fn hold_hertz(drive: f64) -> f64 {
    HOLD_HZ[0] * libm::pow(HOLD_HZ[1] / HOLD_HZ[0], drive)
}

/// Unity gain for a quiet signal at no drive, and about one oscillator's level for a flattened one.
#[allow(clippy::float_arithmetic)]
fn makeup(gain: f64, folds: bool) -> f64 {
    let flattened: f64 = if folds { 0.33 } else { 0.17 };
    libm::sqrt(1.0 / (gain * gain) + flattened * flattened * (1.0 - GAINS[0] / gain))
}

impl Effect for Distortion {
    const ID: &str = "distortion";
    const NAME: &str = "Distortion";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Inside;
    type Control = DistortionControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let raised = RAISED as f64 * rate;
        let gains = |(range, folds)| {
            (Curve::exponential(range, Driven::new), Curve::exponential(range, |gain| unit(makeup(gain, folds))))
        };
        // The top of the knob opens the filter wholly.
        let corner = |hertz: f64| one_pole(hertz / (1.0 - hertz / TONE_HZ[1]).max(1e-12).sqrt(), raised);
        Self {
            curves: &CURVES,
            gains: [(GAINS, false), (FOLD_GAINS, true)].map(gains),
            steps: Curve::exponential(STEPS, unit),
            holds: Curve::exponential(HOLD_HZ, |hertz| step((hertz / raised).min(0.25))),
            corners: Curve::exponential(TONE_HZ, corner),
            trap: one_pole(TRAP_HZ, rate),
            change_step: unit(BLOCK as f64 / (CHANGE_TIME * rate)),
            state: State::default(),
        }
    }

    fn process(&mut self, panel: &Panel<DistortionControl>, block: Channels) {
        let kind = self.follow_type(panel.choice(DistortionControl::Type));
        let (state, drive) = (&mut self.state, panel.position(DistortionControl::Drive));
        let (gains, makeups) = &self.gains[usize::from(kind == FOLD)];
        let mix = state.mix.to(panel.mix().scale(state.presence));
        let gain = state.gain.to(gains.at(drive));
        let makeup = state.makeup.to(if kind < BITS { makeups.at(drive) } else { ONE });
        let corner = state.corner.to(self.corners.at(panel.position(DistortionControl::Tone)));
        let (step, hold) = (self.steps.at(drive), self.holds.at(drive));
        for_each_side(&mut state.sides, block, |side, channel| {
            // The first samples are the last of the block before.
            let mut history = [ZERO; KEPT + RAISED * BLOCK];
            let history = &mut history[..KEPT + RAISED * channel.len().min(BLOCK)];
            side.raise(channel, history);
            let mut wet = [[ZERO; RAISED]; BLOCK];
            let wets = wet.as_flattened_mut().iter_mut().zip(history.array_windows().map(delayed));
            match self.curves.get(kind) {
                Some(curve) => side.bend(curve, gain, history, &mut wet),
                None if kind == BITS => wets.for_each(|(wet, dry)| *wet = coarsened(dry, step)),
                None => wets.for_each(|(wet, dry)| *wet = side.hold(dry, hold)),
            }
            let (mut mix, mut makeup, mut corner, mut back) = (mix, makeup, corner, side.back);
            let (is_open, is_wet) = (corner.stays_at(FINE_ONE), mix.stays_at(ONE));
            let drys = history.array_windows::<{ KEPT + RAISED }>().step_by(RAISED);
            for ((sample, wet), dry) in channel.iter_mut().zip(wet).zip(drys) {
                let (mix, makeup, corner) = (mix.advance(), makeup.advance(), corner.advance());
                let [a, b, c, d] = std::array::from_fn(|n| {
                    let wet = wet[n].scale(makeup);
                    let wet = if is_open { back.tone.jump_to(wet) } else { back.tone.lowpass(wet, corner) };
                    if is_wet { wet } else { delayed(&[dry[n], dry[n + 1], dry[n + 2], dry[n + 3]]).lerp(wet, mix) }
                });
                let doubled = [back.from_fourfold.down([a, b]), back.from_fourfold.down([c, d])];
                *sample = back.trap.highpass(back.from_double.down(doubled), self.trap);
            }
            side.back = back;
        });
    }

    fn longest_silence(&self) -> usize {
        0
    }

    /// That of the trap.
    fn tail(_: Settings) -> f64 {
        0.5
    }

    fn clear(&mut self) {
        self.state = State::default();
    }
}

impl Distortion {
    /// Returns the type that is playing.
    fn follow_type(&mut self, wanted: usize) -> usize {
        let State { kind, presence, mix, .. } = &mut self.state;
        if kind.is_none() {
            *presence = ONE;
        }
        if kind.is_none() || mix.value() == ZERO {
            *kind = Some(wanted);
        }
        *presence =
            (*presence + if *kind == Some(wanted) { self.change_step } else { -self.change_step }).clamp(ZERO, ONE);
        kind.unwrap_or(wanted)
    }
}
