//! The framework for the analog circuit models: 2× oversampling, tuning and coefficient ramps.
//!
//! The signal flow is input gain → upsampler → two [`Circuit::step`]s → treble boost → downsampler → output gain.
//!
//! Capacitors are trapezoidal integrators, whose states are the *nodes*. Each step solves the feedback loop without
//! delay, as if the devices were linear. That gives the voltage across each device; the device's nonlinear curve turns
//! it into a current, and the currents charge the capacitors.

use super::halfband::Halfband;
use super::lines::Lines;
use super::model::{FilterType, Model, ModelInfo, ResponseParams, Setting};
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::interleaved::interleaved_mut;
use crate::math::polynomial;
use crate::packing::StereoPacking;
use crate::per_voice;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, Mask, V};
use bytemuck::Zeroable;
use num_complex::Complex64;
use std::marker::PhantomData;

/// The loop gain at full resonance. It reaches 1, where the filter self-oscillates, at 91 %.
pub const MAX_LOOP_GAIN: Unit = unit(1.1);
pub const SELF_OSCILLATION: Unit = unit(1.0 / MAX_LOOP_GAIN.real());
/// The input is clamped to this. Every device saturates well below it, and the half-band filter cannot overflow.
const INPUT_LIMIT: Audio = unit(4.0);
/// Nodes are clamped to this, because nothing else bounds a capacitor between two saturated devices.
const NODE_LIMIT: Audio = unit(12.0);
/// Below this total of node magnitudes, −78 dB, a loop has no signal from which to start oscillating.
const SILENCE: Audio = unit(1.0 / 8192.0);

pub type Nodes<I> = [Audio<V<I>>; 4];

/// The filter's parameters in the form that a circuit needs.
#[derive(Clone, Copy)]
pub struct OperatingPoint<I> {
    /// The integrator gain at twice the sample rate: g = tan(π f / 2 fs), for the cutoff f.
    pub g: Unit<V<I>>,
    /// From 0 to [`MAX_LOOP_GAIN`]. The circuit must self-oscillate above 1.
    pub loop_gain: Unit<V<I>>,
    pub shape: Unit<V<I>>,
    pub kind: FilterType,
}

per_voice! {
    /// A circuit's coefficients. Every one of them, including those in `solver`, ramps linearly across a block.
    pub struct Coefficients<I, Solver> {
        /// The gains from the mixer's level to the circuit's voltages and back. `input_gain` must not be zero.
        pub input_gain: Unit<V<I>>,
        pub output_gain: Unit<V<I>>,
        /// The weight of the output's second difference, about 0.1 per pole. It compensates for the trapezoid rule,
        /// which makes the roll-off too steep near Nyquist.
        pub treble_boost: Unit<V<I>>,
        pub solver: Solver,
    }

    /// A circuit's two outputs for one sample, and the coefficients that are still to be applied to them.
    struct OversampledOutput<I> {
        pair: [Audio<V<I>>; 2],
        treble_boost: Unit<V<I>>,
        gain: Unit<V<I>>,
    }

    struct Channel<I> {
        up: Halfband<I>,
        down: Halfband<I>,
        nodes: Nodes<I>,
        /// The last two oversampled outputs, the older first.
        outputs: [Audio<V<I>>; 2],
    }

    pub struct State<I, Solver> {
        channels: [Channel<I>; 2],
        coefficients: Coefficients<I, Solver>,
        /// The cutoff, resonance, shape and type that the coefficients were designed for.
        designed_for: [V<I>; 4],
    }
}

/// An analog circuit. List it in the catalogue as `Oversampled<C>`, which implements [`Model`].
pub trait Circuit {
    const INFO: ModelInfo;
    /// Tuning compensation, since saturation lowers the frequency of self-oscillation. For each unit of loop gain above
    /// 1, the cutoff is raised by the fraction `DETUNE[0] + DETUNE[1] × g`.
    const DETUNE: [Unit; 2];
    /// The node voltages that start self-oscillation at about its steady amplitude.
    const EXCITATION: [Audio; 4];
    type Tables: Default;
    /// The coefficients that [`Self::step`] needs.
    type Solver<I: Isa>: PerVoice<I>;

    /// Computes the coefficients. It must be `#[inline(always)]`.
    fn design<I: Isa>(point: OperatingPoint<I>) -> Coefficients<I, Self::Solver<I>>;

    /// Advances the nodes by one step at twice the sample rate, and returns the output. It must be `#[inline(always)]`.
    fn step<I: Isa>(
        tables: &Self::Tables,
        solver: &Self::Solver<I>,
        nodes: &mut Nodes<I>,
        input: Audio<V<I>>,
    ) -> Audio<V<I>>;
}

/// Adapts a [`Circuit`] to a filter [`Model`].
pub struct Oversampled<C>(PhantomData<C>);

impl<C: Circuit> Model for Oversampled<C> {
    const INFO: ModelInfo = C::INFO;
    type Tables = C::Tables;
    type State<I: Isa> = State<I, C::Solver<I>>;

    #[inline(always)]
    fn process<I: Isa>(
        tables: &C::Tables,
        setting: &Setting<I>,
        state: &mut Self::State<I>,
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    ) {
        let excess = loop_gain(setting).1;
        let is_new = state.coefficients.input_gain.is_zero();
        let mut start = state.coefficients;
        let mut slopes = state.update_coefficients::<C>(setting, is_new, &mut start);

        let packing = StereoPacking::pack(setting.occupied_lanes(lines), &mut state.channels, channels);
        let start = packing.duplicate(start);
        if let Some(slopes) = &mut slopes {
            *slopes = packing.duplicate(*slopes);
        }
        let (is_new, excess) = (packing.duplicate(is_new), packing.duplicate(excess));
        for (block, channel) in channels.iter_mut().zip(&mut state.channels).take(packing.channels()) {
            // An analog loop starts to oscillate from its noise. This one needs a kick: a strong one for a new note, so
            // that it sounds at once, and a weak one if the loop is found silent.
            let magnitude = channel.nodes.iter().fold(Audio::ZERO, |magnitude, node| magnitude + node.abs());
            let kick = is_new.select(excess * 10, magnitude.lt(SILENCE).keep(excess.floor_div::<8>()));
            for (node, weight) in channel.nodes.iter_mut().zip(C::EXCITATION) {
                *node = node.clamp(-NODE_LIMIT, NODE_LIMIT) + kick.scale(weight);
            }
            channel.run::<C>(tables, setting, start, slopes.as_mut(), block);
        }
        packing.unpack(&mut state.channels, channels);
    }

    fn copy_left_to_right<I: Isa>(state: &mut Self::State<I>) {
        state.channels[1] = state.channels[0];
    }
}

impl<I: Isa, Solver: PerVoice<I>> State<I, Solver> {
    /// Redesigns if the setting has changed, and moves `start` to the result in the lanes that must not ramp. Returns
    /// the slopes per sample if any coefficient moves.
    #[inline(always)]
    fn update_coefficients<C: Circuit<Solver<I> = Solver>>(
        &mut self,
        setting: &Setting<I>,
        is_new: Mask<I>,
        start: &mut Coefficients<I, Solver>,
    ) -> Option<Coefficients<I, Solver>> {
        let kind = V::from(setting.mode.kind as i32);
        let params = [setting.cutoff.to_bits(), setting.resonance.to_bits(), setting.shape.to_bits(), kind];
        let mut has_changed = is_new;
        for (last, param) in self.designed_for.iter_mut().zip(params) {
            has_changed |= !last.eq(param);
            *last = param;
        }
        if !has_changed.any() {
            return None;
        }
        self.coefficients = design::<I, C>(setting);
        let (mut slopes, mut is_moving) = (self.coefficients, false);
        for ((start, slope), target) in start.rows().iter_mut().zip(slopes.rows()).zip(self.coefficients.rows()) {
            *start = (setting.snap | is_new).select(*target, *start);
            *slope = Unit::from_bits(*target - *start).truncating_div::<BLOCK>().to_bits();
            is_moving |= slope.any();
        }
        is_moving.then_some(slopes)
    }
}

/// Returns the loop gain and its excess over 1.
#[inline(always)]
pub fn loop_gain<I: Isa>(setting: &Setting<I>) -> (Unit<V<I>>, Unit<V<I>>) {
    let gain = setting.resonance.scale(MAX_LOOP_GAIN);
    (gain, (gain - ONE).max(ZERO))
}

fn design<I: Isa, C: Circuit>(setting: &Setting<I>) -> Coefficients<I, C::Solver<I>> {
    I::enter(
        #[inline(always)]
        || design_inline::<I, C>(setting),
    )
}

#[inline(always)]
fn design_inline<I: Isa, C: Circuit>(setting: &Setting<I>) -> Coefficients<I, C::Solver<I>> {
    /// A fit to tan(x) / x, in x², up to x = 0.75.
    const TANGENT: [Unit; 4] = [unit(0.0754), unit(0.1277), unit(0.3337), ONE];
    /// The boost falls with the square of the cutoff, to zero at 0.42 fs, where no roll-off is left to correct.
    const BOOST_FADE: Unit = unit(2.3);
    let (loop_gain, excess) = loop_gain(setting);
    let angle = setting.cutoff.times::<Unit>(const { unit(std::f64::consts::FRAC_PI_2) });
    let square = angle.scale(angle);
    let g = angle.scale(polynomial(square, TANGENT));
    let detune = excess.scale((g.scale(C::DETUNE[1]) + C::DETUNE[0]).max(ZERO));
    let point = OperatingPoint { g: g + g.scale(detune), loop_gain, shape: setting.shape, kind: setting.mode.kind };
    let mut coefficients = C::design(point);
    coefficients.treble_boost = coefficients.treble_boost.scale((ONE - square.scale(BOOST_FADE)).max(ZERO));
    coefficients
}

impl<I: Isa> Channel<I> {
    #[inline(always)]
    fn run<C: Circuit>(
        &mut self,
        tables: &C::Tables,
        setting: &Setting<I>,
        mut coefficients: Coefficients<I, C::Solver<I>>,
        mut slopes: Option<&mut Coefficients<I, C::Solver<I>>>,
        block: &mut Block<I>,
    ) {
        let (mut up, mut nodes) = (self.up, self.nodes);
        let mut outputs_2x = [OversampledOutput::zeroed(); BLOCK];
        // While the coefficients are constant, one run covers the block, so that the compiler prepares them only once.
        let run_length = if setting.fm.is_some() || slopes.is_some() { 1 } else { BLOCK };
        for (index, (samples, outputs_2x)) in
            block.chunks(run_length).zip(outputs_2x.chunks_mut(run_length)).enumerate()
        {
            if let Some(fm) = setting.fm {
                coefficients = self::design::<I, C>(&setting.at(fm, index));
            } else if let Some(slopes) = &mut slopes {
                for (value, slope) in coefficients.rows().iter_mut().zip(slopes.rows()) {
                    *value += *slope;
                }
            }
            for (sample, outputs_2x) in samples.iter().zip(outputs_2x) {
                let pair = up.up(sample.scale(coefficients.input_gain).clamp(-INPUT_LIMIT, INPUT_LIMIT));
                *outputs_2x =
                    OversampledOutput { pair, treble_boost: coefficients.treble_boost, gain: coefficients.output_gain };
                for value in &mut outputs_2x.pair {
                    *value = C::step(tables, &coefficients.solver, &mut nodes, *value);
                }
            }
        }
        (self.up, self.nodes) = (up, nodes);
        self.downsample(&outputs_2x, block);
    }

    /// Applies the treble boost and downsamples. A separate loop keeps this off the circuit's critical path.
    #[inline(always)]
    fn downsample(&mut self, outputs_2x: &[OversampledOutput<I>; BLOCK], block: &mut Block<I>) {
        let (mut down, mut outputs) = (self.down, self.outputs);
        for (sample, &OversampledOutput { mut pair, treble_boost, gain }) in block.iter_mut().zip(outputs_2x) {
            for value in &mut pair {
                let [older, last] = outputs;
                outputs = [last, *value];
                *value = last + (last + last - older - *value).scale(treble_boost);
            }
            *sample = down.down(pair).scale(gain);
        }
        (self.down, self.outputs) = (down, outputs);
    }
}

/// Returns a transistor pair's transfer curve, with x in units of twice the thermal voltage. This polynomial is within
/// 0.015 of tanh x, and its low order limits aliasing. Its nonlinear part is small, so 32-bit products suffice.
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

/// Applies [`tanh`] to four independent voltages, interleaved.
#[inline(always)]
pub fn tanh_of_each<I: Isa>(mut voltages: [Audio<V<I>>; 4]) -> [Audio<V<I>>; 4] {
    for voltage in interleaved_mut(&mut voltages) {
        *voltage = tanh(*voltage);
    }
    voltages
}

/// Runs one step of a trapezoidal integrator. Returns its output, which is halfway to the new node value.
#[inline(always)]
pub fn charge<I: Isa>(node: &mut Audio<V<I>>, current: Audio<V<I>>, g: Unit<V<I>>) -> Audio<V<I>> {
    let change = current.scale(g);
    let voltage = *node + change;
    *node = voltage + change;
    voltage
}

/// Returns the Laplace variable s, normalised to the cutoff, and the loop gain, for drawing. The gain is held just
/// below self-oscillation, so that the peak stays finite.
#[allow(clippy::float_arithmetic)]
pub fn small_signal(params: &ResponseParams, frequency: f64) -> (Complex64, f64) {
    (Complex64::I * frequency / params.cutoff, (params.resonance * MAX_LOOP_GAIN.real()).min(0.99))
}
