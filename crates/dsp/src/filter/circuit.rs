//! What the models of circuits share: twice the sample rate, the tuning, and the ramps.
//!
//! A circuit's capacitors are trapezoidal integrators, whose states are its *nodes*. In each step its loop
//! is solved exactly, without delay, as if its devices were linear. That gives the voltage across each
//! device, the device's own curve turns that into a current, and the currents charge the capacitors.

use super::halfband::Halfband;
use super::lines::Lines;
use super::model::{Analysis, FilterType, Model, ModelInfo, Setting};
use crate::abreast::abreast_mut;
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::fold::Fold;
use crate::math::polynomial;
use crate::per_voice;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, Mask, V};
use bytemuck::Zeroable;
use num_complex::Complex64;
use std::marker::PhantomData;

/// The loop gain at full resonance. It reaches 1, and oscillates, at 91 %.
pub const FULL_LOOP_GAIN: Unit = unit(1.1);
pub const SINGS_FROM: Unit = unit(1.0 / FULL_LOOP_GAIN.real());
/// Every device is flat well before this, and the half-band filter's sums stay in range.
const INPUT_LIMIT: Audio = unit(4.0);
/// A capacitor between two devices that are both flat has nothing else to hold it.
const NODE_LIMIT: Audio = unit(12.0);
/// A loop whose nodes are all below this, −78 dB, has nothing to start an oscillation from.
const STILL: Audio = unit(1.0 / 8192.0);

pub type Nodes<I> = [Audio<V<I>>; 4];

/// The knobs as a circuit takes them.
#[derive(Clone, Copy)]
pub struct Bias<I> {
    /// Half of what an integrator gains in a step, if it has the cutoff's time constant: tan(π f / 2 fs).
    pub rate: Unit<V<I>>,
    /// From 0 to [`FULL_LOOP_GAIN`].
    pub loop_gain: Unit<V<I>>,
    pub shape: Unit<V<I>>,
    pub kind: FilterType,
}

per_voice! {
    /// What a setting comes to. All of it ramps.
    pub struct Terms<I, Own> {
        /// From the mixer's scale to the circuit's, and back.
        pub input_gain: Unit<V<I>>,
        pub output_gain: Unit<V<I>>,
        /// The trapezoid rule makes a skirt too steep near half the rate. So much of the output's
        /// curvature is added, which takes a tenth for each pole of the skirt.
        pub lift: Unit<V<I>>,
        pub own: Own,
    }

    /// What a circuit has put out for one sample, and the terms that are yet to act on it.
    struct Steps<I> {
        pair: [Audio<V<I>>; 2],
        lift: Unit<V<I>>,
        gain: Unit<V<I>>,
    }

    struct Channel<I> {
        up: Halfband<I>,
        down: Halfband<I>,
        nodes: Nodes<I>,
        /// The last two, the older first.
        outputs: [Audio<V<I>>; 2],
    }

    pub struct State<I, Own> {
        channels: [Channel<I>; 2],
        terms: Terms<I, Own>,
        /// The cutoff, the resonance, the shape and the type that they are for.
        made_for: [V<I>; 4],
    }
}

pub trait Circuit {
    const INFO: ModelInfo;
    /// Saturation slows a circuit as its oscillation grows. For each unit of loop gain above 1 the cutoff rises by
    /// the first share, and by the second for each unit of [`Bias::rate`], which keeps it in tune.
    const DETUNE: [Unit; 2];
    /// What starts a note's oscillation at about its full size: a voltage for each node.
    const PUSH: [Audio; 4];
    type Tables: Default;
    type Own<I: Isa>: PerVoice<I>;

    /// This and the next must be `#[inline(always)]`.
    fn terms<I: Isa>(bias: Bias<I>) -> Terms<I, Self::Own<I>>;

    /// One step at twice the sample rate. Returns the output.
    fn step<I: Isa>(tables: &Self::Tables, own: &Self::Own<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>)
    -> Audio<V<I>>;
}

/// A circuit as a filter model.
pub struct Modelled<C>(PhantomData<C>);

impl<C: Circuit> Model for Modelled<C> {
    const INFO: ModelInfo = C::INFO;
    type Tables = C::Tables;
    type State<I: Isa> = State<I, C::Own<I>>;

    #[inline(always)]
    fn process<I: Isa>(
        tables: &C::Tables,
        setting: &Setting<I>,
        state: &mut Self::State<I>,
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    ) {
        let excess = loop_gain(setting).1;
        let is_new = state.terms.input_gain.is_zero();
        let mut start = state.terms;
        let mut slopes = state.head_for::<C>(setting, is_new, &mut start);

        let fold = Fold::start(setting.taken_lanes(lines), &mut state.channels, channels);
        let start = fold.spread(start);
        if let Some(slopes) = &mut slopes {
            *slopes = fold.spread(*slopes);
        }
        let (is_new, excess) = (fold.spread(is_new), fold.spread(excess));
        for (block, channel) in channels.iter_mut().zip(&mut state.channels).take(fold.channels()) {
            // An analog loop starts from its noise. This one gets a push: a firm one with a new
            // note, so that it speaks at once, and a faint one if it is found still.
            let size = channel.nodes.iter().fold(Audio::ZERO, |size, node| size + node.abs());
            let push = is_new.select(excess * 10, size.lt(STILL).keep(excess.floor_div::<8>()));
            for (node, share) in channel.nodes.iter_mut().zip(C::PUSH) {
                *node = node.clamp(-NODE_LIMIT, NODE_LIMIT) + push.scale(share);
            }
            channel.run::<C>(tables, setting, start, slopes.as_mut(), block);
        }
        fold.end(&mut state.channels, channels);
    }

    fn copy_left_to_right<I: Isa>(state: &mut Self::State<I>) {
        state.channels[1] = state.channels[0];
    }
}

impl<I: Isa, Own: PerVoice<I>> State<I, Own> {
    /// Takes the setting's terms, and puts `start` there in the lanes that have no past. Returns the slopes, if any term moves.
    #[inline(always)]
    fn head_for<C: Circuit<Own<I> = Own>>(
        &mut self,
        setting: &Setting<I>,
        is_new: Mask<I>,
        start: &mut Terms<I, Own>,
    ) -> Option<Terms<I, Own>> {
        let kind = V::from(setting.mode.kind as i32);
        let knobs = [setting.cutoff.to_bits(), setting.resonance.to_bits(), setting.shape.to_bits(), kind];
        let mut has_changed = is_new;
        for (last, knob) in self.made_for.iter_mut().zip(knobs) {
            has_changed |= !last.eq(knob);
            *last = knob;
        }
        if !has_changed.any() {
            return None;
        }
        self.terms = terms::<I, C>(setting);
        let (mut slopes, mut is_moving) = (self.terms, false);
        for ((start, slope), target) in start.rows().iter_mut().zip(slopes.rows()).zip(self.terms.rows()) {
            *start = (setting.snap | is_new).select(*target, *start);
            *slope = Unit::from_bits(*target - *start).truncating_div::<BLOCK>().to_bits();
            is_moving |= slope.any();
        }
        is_moving.then_some(slopes)
    }
}

/// The loop gain, and what it has above 1.
#[inline(always)]
pub fn loop_gain<I: Isa>(setting: &Setting<I>) -> (Unit<V<I>>, Unit<V<I>>) {
    let gain = setting.resonance.scale(FULL_LOOP_GAIN);
    (gain, (gain - ONE).max(ZERO))
}

fn terms<I: Isa, C: Circuit>(setting: &Setting<I>) -> Terms<I, C::Own<I>> {
    I::enter(
        #[inline(always)]
        || work_out_terms::<I, C>(setting),
    )
}

#[inline(always)]
fn work_out_terms<I: Isa, C: Circuit>(setting: &Setting<I>) -> Terms<I, C::Own<I>> {
    /// Near tan(x) / x, in x², as far as x = 0.75.
    const TANGENT: [Unit; 4] = [unit(0.0754), unit(0.1277), unit(0.3337), ONE];
    /// The lift falls with the square of the cutoff, to nothing at 0.42 of the rate, where no skirt is left.
    const LIFT_FADE: Unit = unit(2.3);
    let (loop_gain, excess) = loop_gain(setting);
    let angle = setting.cutoff.times::<Unit>(const { unit(std::f64::consts::FRAC_PI_2) });
    let square = angle.scale(angle);
    let rate = angle.scale(polynomial(square, TANGENT));
    let detune = excess.scale((rate.scale(C::DETUNE[1]) + C::DETUNE[0]).max(ZERO));
    let bias = Bias { rate: rate + rate.scale(detune), loop_gain, shape: setting.shape, kind: setting.mode.kind };
    let mut terms = C::terms(bias);
    terms.lift = terms.lift.scale((ONE - square.scale(LIFT_FADE)).max(ZERO));
    terms
}

impl<I: Isa> Channel<I> {
    #[inline(always)]
    fn run<C: Circuit>(
        &mut self,
        tables: &C::Tables,
        setting: &Setting<I>,
        mut terms: Terms<I, C::Own<I>>,
        mut slopes: Option<&mut Terms<I, C::Own<I>>>,
        block: &mut Block<I>,
    ) {
        let (mut up, mut nodes) = (self.up, self.nodes);
        let mut steps = [Steps::zeroed(); BLOCK];
        // The samples for which the terms stand still, so that the compiler prepares their factors only once.
        let stretch = if setting.sweep.is_some() || slopes.is_some() { 1 } else { BLOCK };
        for (index, (samples, steps)) in block.chunks(stretch).zip(steps.chunks_mut(stretch)).enumerate() {
            if let Some(sweep) = setting.sweep {
                terms = self::terms::<I, C>(&setting.at(sweep, index));
            } else if let Some(slopes) = &mut slopes {
                for (term, slope) in terms.rows().iter_mut().zip(slopes.rows()) {
                    *term += *slope;
                }
            }
            for (sample, steps) in samples.iter().zip(steps) {
                let pair = up.up(sample.scale(terms.input_gain).clamp(-INPUT_LIMIT, INPUT_LIMIT));
                *steps = Steps { pair, lift: terms.lift, gain: terms.output_gain };
                for value in &mut steps.pair {
                    *value = C::step(tables, &terms.own, &mut nodes, *value);
                }
            }
        }
        (self.up, self.nodes) = (up, nodes);
        self.lower(&steps, block);
    }

    /// Back to the sample rate. In a loop of its own, it does not hold up the circuit's steps.
    #[inline(always)]
    fn lower(&mut self, steps: &[Steps<I>; BLOCK], block: &mut Block<I>) {
        let (mut down, mut outputs) = (self.down, self.outputs);
        for (sample, &Steps { mut pair, lift, gain }) in block.iter_mut().zip(steps) {
            for value in &mut pair {
                let [older, last] = outputs;
                outputs = [last, *value];
                *value = last + (last + last - older - *value).scale(lift);
            }
            *sample = down.down(pair).scale(gain);
        }
        (self.down, self.outputs) = (down, outputs);
    }
}

/// The curve of a pair of transistors, in units of twice the thermal voltage. It is a polynomial within 0.015 of
/// tanh x, since one of a low order has few harmonics to alias. What it takes from x is small, so short factors are enough.
#[inline(always)]
pub fn tanh<I: Isa>(x: Audio<V<I>>) -> Audio<V<I>> {
    const KNEE: Audio = unit(2.5);
    const NINTH: Fixed<24> = Fixed::new(0.000_731_24);
    const SEVENTH: Fixed<20> = Fixed::new(-0.013_245_79);
    const FIFTH: Fixed<18> = Fixed::new(0.090_550_88);
    const THIRD: Fixed<16> = Fixed::new(-0.324_849_21);
    let x = x.clamp(-KNEE, KNEE);
    let short = x.to::<Fixed<14>>();
    let square = short.short_times::<Fixed<13>>(short);
    let sum = square.short_times::<Fixed<20>>(NINTH) + SEVENTH;
    let sum = square.short_times::<Fixed<18>>(sum) + FIFTH;
    let sum = square.short_times::<Fixed<16>>(sum) + THIRD;
    x + square.short_times::<Fixed<15>>(sum).short_times::<Audio>(short)
}

/// [`tanh`] for four devices, none of which waits for another.
#[inline(always)]
pub fn tanh_of_each<I: Isa>(mut voltages: [Audio<V<I>>; 4]) -> [Audio<V<I>>; 4] {
    for voltage in abreast_mut(&mut voltages) {
        *voltage = tanh(*voltage);
    }
    voltages
}

/// One step of a trapezoidal integrator. Returns its voltage, which lies halfway to the new node.
#[inline(always)]
pub fn charge<I: Isa>(node: &mut Audio<V<I>>, current: Audio<V<I>>, rate: Unit<V<I>>) -> Audio<V<I>> {
    let change = current.scale(rate);
    let voltage = *node + change;
    *node = voltage + change;
    voltage
}

/// For drawing: the frequency over the cutoff as the Laplace variable, and the loop gain. Past oscillation the
/// peak stays at its highest.
#[allow(clippy::float_arithmetic)]
pub fn small_signal(analysis: &Analysis, frequency: f64) -> (Complex64, f64) {
    (Complex64::I * frequency / analysis.cutoff, (analysis.resonance * FULL_LOOP_GAIN.real()).min(0.99))
}
