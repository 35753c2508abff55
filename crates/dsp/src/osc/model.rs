//! What an oscillator model is given, and what it says about itself.

use super::material::{Material, MaterialChoice};
use super::phase::{Direction, Phases};
use super::sync::Resets;
use crate::blep::{Bus, Residuals};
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

/// How a model follows a master.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SyncStyle {
    /// It band-limits each reset itself.
    Edges,
    /// Frei's window hides the resets.
    Window,
    /// It has no cycle to restart, so sync does not apply.
    None,
}

#[derive(Clone, Copy)]
pub struct ModelInfo {
    pub name: &'static str,
    pub family: &'static str,
    /// What it is good for.
    pub about: &'static str,
    /// Whether the Wave control applies, and with it the pulse width.
    pub has_waves: bool,
    /// The labels of Shape and Color, where they apply.
    pub shape: Option<&'static str>,
    pub color: Option<&'static str>,
    /// What its own controls do.
    pub controls: &'static str,
    /// Above this step, at the nominal rate, it fades to a sine, which is complete at one and a half times it.
    pub sine_from: Step,
    pub takes_fm: bool,
    pub sync: SyncStyle,
    pub material: Material,
    /// Whether its output has a bias that needs a DC trap.
    pub is_biased: bool,
    /// The smallest change of pitch that it follows: a power of two.
    pub pitch_resolution: Volts,
}

impl ModelInfo {
    pub const fn new(name: &'static str, family: &'static str, about: &'static str) -> Self {
        Self {
            name,
            family,
            about,
            has_waves: false,
            shape: None,
            color: None,
            controls: "",
            sine_from: step(0.22),
            takes_fm: true,
            sync: SyncStyle::Window,
            material: Material::None,
            is_biased: false,
            pitch_resolution: Volts::LEAST,
        }
    }
}

/// What a model needs to know of the sample rate.
#[derive(Clone, Copy)]
pub struct Frequencies {
    pub kilohertz: Step,
    /// Half of [`rates::NOMINAL_RATE`], or of the real rate if that is lower.
    pub nominal_half_rate: Step,
    /// The real samples in a nominal one, from 1 up.
    pub nominal_sample: Unit,
    /// Well above the nominal rate: the share of a wave's slope that lifts its top octave as
    /// Frei's postfilter does at the nominal rate. Below that, zero.
    pub lift: Unit,
    /// At those rates too: how much of the bilinear transform's warping at the nominal rate is gone, up to 1.
    pub lost_warp: Unit,
}

impl Frequencies {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        /// The power that the lift adds at this frequency, as a share of what there is.
        const MATCHED_HZ: f64 = 13_000.0;
        const ADDED_POWER: f64 = 1.39;
        let ratio = rates::nominal_ratio(rate);
        let is_high = rates::is_high(rate);
        let sine = libm::sin(std::f64::consts::PI * MATCHED_HZ / rate);
        let lift = (libm::sqrt(1.0 + ADDED_POWER / (sine * sine)) - 1.0) / 2.0;
        Self {
            kilohertz: step(1000.0 / rate),
            nominal_half_rate: step(0.5 / ratio),
            nominal_sample: unit(ratio),
            lift: if is_high { unit(lift) } else { ZERO },
            lost_warp: if is_high { unit(1.0 - 1.0 / (ratio * ratio)) } else { ZERO },
        }
    }

    /// A step at the nominal rate as one at the real rate.
    #[inline(always)]
    pub fn real_step(&self, nominal: Step) -> Step {
        nominal.scale(self.nominal_half_rate.exact_mul::<2>())
    }
}

/// One block of one unison copy.
pub struct Tone<'a, I> {
    pub frequencies: Frequencies,
    pub residuals: &'a Residuals,
    pub material: MaterialChoice<'a>,
    pub phases: &'a Phases<I>,
    pub direction: Direction,
    /// Whether FM moves the phases.
    pub is_bent: bool,
    pub resets: Option<&'a Resets<I>>,
    pub window: Option<&'a Block<I>>,
    /// The pitch without FM.
    pub step: Step<V<I>>,
    /// The lanes whose state is empty, because their note or their model is new.
    pub snap: Mask<I>,
    /// Whether it is the first copy on its bus in this block.
    pub is_first: bool,
    pub wave: Wave,
    pub width: Ramp<Unit<V<I>>>,
    pub shape: Unit<V<I>>,
    pub color: Unit<V<I>>,
}

impl<I: Isa> Tone<'_, I> {
    /// A coefficient's path from the last block's value, which the state keeps, to `target`.
    #[inline(always)]
    pub fn ramp<const F: i32>(&self, kept: &mut Fixed<F, V<I>>, target: Fixed<F, V<I>>) -> Ramp<Fixed<F, V<I>>> {
        Ramp::follow(kept, target, self.snap)
    }

    /// The phase's advance into this sample.
    #[inline(always)]
    pub fn travel(&self, sample: usize) -> Step<V<I>> {
        self.phases[sample + 1].wrapping_sub(self.phases[sample])
    }
}

pub trait Model {
    const INFO: ModelInfo;
    /// What it works out ahead. All instances and rates share them.
    type Tables: Default;
    /// What one unison copy keeps from block to block.
    type State<I: Isa>: PerVoice<I>;

    /// Adds one block, at about ±1, to the bus. It must be `#[inline(always)]`.
    fn render<I: Isa>(tone: &Tone<I>, tables: &Self::Tables, state: &mut Self::State<I>, bus: &mut Bus<I>);
}
