//! The contract between an oscillator and its model: the [`Model`] trait, its inputs and its description.

use super::phase::{Direction, Phases};
use super::source::{WaveSelection, WaveSource};
use super::sync::Resets;
use crate::blep::{BlepBuffer, Residuals};
use crate::block::Block;
use crate::fixed::*;
use crate::per_voice::PerVoice;
use crate::ramp::Ramp;
use crate::rates;
use crate::simd::{Isa, Mask, V};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wave {
    Saw,
    Pulse,
    Triangle,
    Sine,
}

/// How a model handles hard sync.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SyncStyle {
    /// The model band-limits each reset itself.
    Edges,
    /// Frei's window hides the resets.
    Window,
    /// The model has no cycle to restart, so sync does not apply.
    None,
}

#[derive(Clone, Copy)]
pub struct ModelInfo {
    pub name: &'static str,
    pub family: &'static str,
    /// A sentence for the user about the model's character.
    pub description: &'static str,
    /// Whether the Wave control applies, and with it the pulse width.
    pub has_waves: bool,
    /// The labels of Shape and Color, where they apply.
    pub shape: Option<&'static str>,
    pub color: Option<&'static str>,
    /// Tells the user what the model's own controls do.
    pub controls: &'static str,
    /// The step, at the nominal rate, above which the wave fades to a sine. The fade is complete at 1.5 times this.
    pub sine_fade_start: Step,
    pub takes_fm: bool,
    pub sync: SyncStyle,
    pub source: WaveSource,
    /// Whether the output needs a DC blocker.
    pub has_dc_offset: bool,
    /// The pitch is rounded to a multiple of this power of two.
    pub pitch_resolution: Volts,
}

impl ModelInfo {
    pub const fn new(name: &'static str, family: &'static str, description: &'static str) -> Self {
        Self {
            name,
            family,
            description,
            has_waves: false,
            shape: None,
            color: None,
            controls: "",
            sine_fade_start: step(0.22),
            takes_fm: true,
            sync: SyncStyle::Window,
            source: WaveSource::None,
            has_dc_offset: false,
            pitch_resolution: Volts::LSB,
        }
    }
}

/// The constants that a model needs for one sample rate.
#[derive(Clone, Copy)]
pub struct Frequencies {
    pub kilohertz: Step,
    /// Half of [`rates::NOMINAL_RATE`], or of the real rate if that is lower.
    pub nominal_half_rate: Step,
    /// The number of real samples per nominal sample, at least 1.
    pub nominal_sample: Unit,
    /// At high rates, the weight of the first difference that imitates Frei's postfilter at 44.1 kHz. Else zero.
    pub treble_boost: Unit,
    /// At high rates, the fraction of the nominal rate's bilinear frequency warping that is absent. Else zero.
    pub lost_warp: Unit,
}

impl Frequencies {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        /// The treble boost is matched at this frequency, where it adds `ADDED_POWER` times the signal's power.
        const MATCHED_HZ: f64 = 13_000.0;
        const ADDED_POWER: f64 = 1.39;
        let ratio = rates::nominal_ratio(rate);
        let is_high = rates::is_high(rate);
        let sine = libm::sin(std::f64::consts::PI * MATCHED_HZ / rate);
        let treble_boost = (libm::sqrt(1.0 + ADDED_POWER / (sine * sine)) - 1.0) / 2.0;
        Self {
            kilohertz: step(1000.0 / rate),
            nominal_half_rate: step(0.5 / ratio),
            nominal_sample: unit(ratio),
            treble_boost: if is_high { unit(treble_boost) } else { ZERO },
            lost_warp: if is_high { unit(1.0 - 1.0 / (ratio * ratio)) } else { ZERO },
        }
    }

    /// Converts a step at the nominal rate to the step of the same frequency at the real rate.
    #[inline(always)]
    pub fn real_step(&self, nominal: Step) -> Step {
        nominal.scale(self.nominal_half_rate.exact_mul::<2>())
    }
}

/// The inputs from which a model renders one block of one unison copy.
pub struct OscContext<'a, I> {
    pub frequencies: Frequencies,
    pub residuals: &'a Residuals,
    pub selection: WaveSelection<'a>,
    pub phases: &'a Phases<I>,
    pub direction: Direction,
    pub has_fm: bool,
    pub resets: Option<&'a Resets<I>>,
    pub window: Option<&'a Block<I>>,
    /// The phase increment without FM.
    pub step: Step<V<I>>,
    /// The lanes whose state is zeroed, because their note or their model is new. They must not ramp.
    pub snap: Mask<I>,
    /// Whether this is the first copy on its buffer in this block.
    pub is_first: bool,
    pub wave: Wave,
    pub width: Ramp<Unit<V<I>>>,
    pub shape: Unit<V<I>>,
    pub color: Unit<V<I>>,
}

impl<I: Isa> OscContext<'_, I> {
    /// Ramps a coefficient from `previous`, which the model's state keeps, to `target`.
    #[inline(always)]
    pub fn ramp<const F: i32>(&self, previous: &mut Fixed<F, V<I>>, target: Fixed<F, V<I>>) -> Ramp<Fixed<F, V<I>>> {
        Ramp::follow(previous, target, self.snap)
    }

    /// Returns the phase increment that leads to this sample.
    #[inline(always)]
    pub fn increment(&self, sample: usize) -> Step<V<I>> {
        self.phases[sample + 1].wrapping_sub(self.phases[sample])
    }
}

pub trait Model {
    const INFO: ModelInfo;
    /// Precomputed tables, or `()`. All instances share them, so they must not depend on the sample rate.
    type Tables: Default;
    /// The state of one unison copy, declared with `per_voice!`. It starts as zeros.
    type State<I: Isa>: PerVoice<I>;

    /// Adds one block, at about ±1, to the buffer. It must be `#[inline(always)]`.
    fn render<I: Isa>(
        osc: &OscContext<I>,
        tables: &Self::Tables,
        state: &mut Self::State<I>,
        buffer: &mut BlepBuffer<I>,
    );
}
