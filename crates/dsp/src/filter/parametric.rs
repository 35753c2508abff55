//! Lane and Hoory's parametric filter, in trapezoidal state-variable form.
//!
//! The transfer functions are the paper's, but this form stays bounded however fast the cutoff
//! moves. With s = sin(θ/2) and c = cos(θ/2), both forms turn on one number: w = (d/2) sin θ for
//! the low-pass and high-pass, and w = tan(θ/2Q) for the band-pass and band-stop. The paper's β is
//! ½ (1 − w) / (1 + w); here the damping is k = w / sc.

use super::{Response, Setting};
use crate::Block;
use crate::fixed::*;
use crate::math::{cos, divide, exp2, sin};
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};
use std::f64::consts::{SQRT_2, TAU};

/// The damping d at no resonance, which is the maximally flat response.
const FLAT: Unit = unit(SQRT_2);
/// Full resonance halves d this many times, to 0.044.
pub const RESONANCE_OCTAVES: i32 = 5;
/// The tangent's argument stops at this many radians, short of its pole.
pub const WIDEST_ANGLE: f64 = 1.5;
const WIDEST: Phase = step(WIDEST_ANGLE / TAU);
/// w is s4.27: it reaches tan 1.5, which is 14.1.
const WIDTH_BITS: u32 = 27;
/// With these limits on the states and on the band output, no sum in a section can overflow.
const STATE_LIMIT: Audio = 24 * ONE;
const BAND_LIMIT: Audio = 32 * ONE;

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Coefficients<I> {
    /// −(s² + w) / (1 + w): how much of the band state is lost.
    loss: Fine<V<I>>,
    /// sc / (1 + w): the coupling between the two states.
    coupling: Fine<V<I>>,
    /// s² / (1 + w): how much of the input reaches the low state directly.
    direct: Fine<V<I>>,
    damping: Unit<V<I>>,
    /// The band state at which the band output reaches [`BAND_LIMIT`].
    reach: Audio<V<I>>,
}

/// Twelve decibels an octave, in stereo.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Section<I> {
    previous: Coefficients<I>,
    target: Coefficients<I>,
    /// The band and low states of each channel.
    states: [[Audio<V<I>>; 2]; 2],
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Parametric<I> {
    /// The resonant section, and the one that 24 dB adds.
    sections: [Section<I>; 2],
    /// The setting that the targets were worked out for.
    designed_for: [V<I>; 3],
}

impl<I: Isa> Parametric<I> {
    pub fn copy_left_to_right(&mut self) {
        for section in &mut self.sections {
            section.states[1] = section.states[0];
        }
    }

    /// Filters one or two channels in place. Lanes in `snap` take the setting without a ramp.
    #[inline(always)]
    pub fn process(&mut self, setting: &Setting<I>, snap: Mask<I>, channels: &mut [Block<I>]) {
        let mode =
            1 + setting.response as i32 + 4 * i32::from(setting.steep) + 8 * i32::from(setting.bandwidth.is_some());
        let inputs = [setting.cutoff, setting.bandwidth.unwrap_or(setting.resonance), mode.into()];
        let [cutoff, width, mode] = self.designed_for;
        if ((cutoff ^ inputs[0]) | (width ^ inputs[1]) | (mode ^ inputs[2])).any() {
            self.designed_for = inputs;
            I::enter(
                #[inline(always)]
                || self.design(setting),
            );
        }
        for section in self.sections[..1 + usize::from(setting.steep)].iter_mut() {
            I::enter(
                #[inline(always)]
                || section.process(setting.response, snap, channels),
            );
        }
    }

    #[inline(always)]
    fn design(&mut self, setting: &Setting<I>) {
        let half_angle = setting.cutoff >> 1;
        let (sine, cosine) = (sin(half_angle), cos(half_angle));
        let (square, product) = (sine.scale_fine(sine), sine.scale_fine(cosine));
        let damping = exp2(setting.resonance * -RESONANCE_OCTAVES).scale(FLAT);
        let [resonant, second] = &mut self.sections;
        if matches!(setting.response, Response::Lowpass | Response::Highpass) {
            let banded = setting.response == Response::Highpass;
            for (section, damping) in
                [(resonant, damping), (second, FLAT.into())].into_iter().take(1 + usize::from(setting.steep))
            {
                let width = product.mul_shift(damping, FINE_BITS + UNIT_BITS - WIDTH_BITS);
                section.target = Coefficients::new(square, product, width, damping);
                // k is at most √2 here.
                section.target.reach = (BAND_LIMIT / 3 * 2 * i32::from(banded)).into();
            }
        } else {
            let angle = match setting.bandwidth {
                Some(bandwidth) => bandwidth >> 1,
                None => half_angle.scale(damping),
            };
            let angle = angle.min(WIDEST);
            let width = divide(sin(angle), cos(angle), WIDTH_BITS);
            let damping = divide(width, product, FINE_BITS + UNIT_BITS - WIDTH_BITS);
            resonant.target = Coefficients::new(square, product, width, damping);
            resonant.target.reach = divide(BAND_LIMIT, damping, UNIT_BITS);
            second.target = resonant.target;
        }
    }
}

impl<I: Isa> Coefficients<I> {
    #[inline(always)]
    fn new(square: Fine<V<I>>, product: Fine<V<I>>, width: V<I>, damping: Unit<V<I>>) -> Self {
        let share = divide(1 << WIDTH_BITS, width + (1 << WIDTH_BITS), FINE_BITS);
        let direct = square.scale_fine(share);
        let loss = -(direct + width.mul_shift(share, WIDTH_BITS));
        Self { loss, coupling: product.scale_fine(share), direct, damping, reach: 0.into() }
    }
}

/// One low-pass section whose cutoff does not move within a block.
pub struct Lowpass<I>(Coefficients<I>);

impl<I: Isa> Lowpass<I> {
    #[inline(always)]
    pub fn new(cutoff: Step<V<I>>, damping: Unit) -> Self {
        let (sine, cosine) = (sin(cutoff >> 1), cos(cutoff >> 1));
        let product = sine.scale_fine(cosine);
        let width = product.mul_shift(damping, FINE_BITS + UNIT_BITS - WIDTH_BITS);
        Self(Coefficients::new(sine.scale_fine(sine), product, width, damping.into()))
    }

    /// `state` is the band state and the low state.
    #[inline(always)]
    pub fn process(&self, state: &mut [Audio<V<I>>; 2], block: &mut Block<I>) {
        let Coefficients { loss, coupling, direct, damping, reach } = self.0;
        let ramps = [Ramp::constant(loss), Ramp::constant(coupling), Ramp::constant(direct), Ramp::constant(damping)];
        run::<I, false>(Response::Lowpass, ramps, reach, state, block);
    }
}

impl<I: Isa> Section<I> {
    #[inline(always)]
    fn process(&mut self, response: Response, snap: Mask<I>, channels: &mut [Block<I>]) {
        let Self { previous, target, states } = self;
        // A section that was idle or a low-pass has no history for its band output.
        let band_snap = snap | previous.reach.eq(0);
        let snap = snap | previous.coupling.eq(0);
        let reach = band_snap.select(target.reach, previous.reach.min(target.reach));
        previous.reach = target.reach;
        // The update is a contraction for every setting, and so for every blend of two settings.
        let ramps = [
            Ramp::follow(&mut previous.loss, target.loss, snap),
            Ramp::follow(&mut previous.coupling, target.coupling, snap),
            Ramp::follow(&mut previous.direct, target.direct, snap),
            Ramp::follow(&mut previous.damping, target.damping, band_snap),
        ];
        let moving = ramps[0].is_moving() || ramps[1].is_moving() || ramps[2].is_moving();
        for (block, state) in channels.iter_mut().zip(states) {
            match (response, moving) {
                (Response::Lowpass, false) => run::<I, false>(Response::Lowpass, ramps, reach, state, block),
                (Response::Lowpass, true) => run::<I, true>(Response::Lowpass, ramps, reach, state, block),
                _ => run::<I, true>(response, ramps, reach, state, block),
            }
        }
    }
}

#[inline(always)]
fn run<I: Isa, const MOVING: bool>(
    response: Response,
    [mut loss, mut coupling, mut direct, mut damping]: [Ramp<I>; 4],
    reach: Audio<V<I>>,
    state: &mut [Audio<V<I>>; 2],
    block: &mut Block<I>,
) {
    let [mut band_state, mut low_state] = *state;
    for sample in block {
        if MOVING {
            for ramp in [&mut loss, &mut coupling, &mut direct] {
                ramp.next();
            }
        }
        let difference = *sample - low_state;
        let band_change = difference.dot(coupling.value(), band_state, loss.value(), FINE_BITS);
        let low_change = difference.dot(direct.value(), band_state, coupling.value(), FINE_BITS);
        let (band, low) = (band_state + band_change, low_state + low_change);
        band_state = (band + band_change).clamp(-STATE_LIMIT, STATE_LIMIT);
        low_state = (low + low_change).clamp(-STATE_LIMIT, STATE_LIMIT);
        *sample = if response == Response::Lowpass {
            low
        } else {
            let band = band.clamp(-reach, reach).scale(damping.next());
            let output = match response {
                Response::Highpass => *sample - band - low,
                Response::Notch => *sample - band,
                _ => band,
            };
            output.clamp(-BAND_LIMIT, BAND_LIMIT)
        };
    }
    *state = [band_state, low_state];
}
