//! The Analog model: SubSyn's saw, pulse, triangle and sine, with a long BLEP at the jumps and a BLAMP at the corners.
//! Wave selects one of them, and PW sets the pulse's width.

use super::prelude::*;
use crate::blep::{BlepBuffer, Residuals};
use crate::math::interpolate;
use crate::osc::edges::{EdgeKind, Waveform, draw, subtract_second_saw};
use crate::osc::model::Model;
use crate::osc::phase_ramp::{DrawMode, PhaseRamp};
use std::f64::consts::TAU;

/// log₂ of the sine table's 1,024 steps.
pub const SINE_SIZE_BITS: i32 = 10;

pub struct Analog;

impl Model for Analog {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        sync: SyncStyle::Edges,
        ..ModelInfo::new("Analog", "Analog", "The four classic waves at their cleanest, and the best for hard sync.")
    };
    type Tables = Sine;
    type State<I: Isa> = Stateless<I>;

    #[inline(always)]
    fn render<I: Isa>(osc: &OscContext<I>, sine: &Sine, _: &mut Stateless<I>, buffer: &mut BlepBuffer<I>) {
        match osc.wave {
            Wave::Saw | Wave::Pulse => draw(osc, &Saw, buffer),
            Wave::Triangle => draw(osc, &Triangle, buffer),
            Wave::Sine => draw(osc, sine, buffer),
        }
        if osc.wave == Wave::Pulse {
            subtract_second_saw(osc, &Saw, buffer);
        }
    }
}

/// The inputs of the fast path, for one block of one unison copy whose phase follows a [`PhaseRamp`].
pub struct FastPathContext<'a, I> {
    pub residuals: &'a Residuals,
    /// Whether this is the first copy on its buffer in this block.
    pub is_first: bool,
    pub wave: Wave,
    /// The pulse width at the start and at the end of the block.
    pub widths: [&'a Unit<V<I>>; 2],
}

impl<I: Isa> FastPathContext<'_, I> {
    /// Adds the block to the buffer, with the same bits as [`Analog::render`].
    #[inline(always)]
    pub fn render(&self, sine: &Sine, ramp: PhaseRamp<V<I>>, buffer: &mut BlepBuffer<I>) {
        let Self { residuals, widths: [from, to], .. } = *self;
        let mode = if self.is_first { DrawMode::First } else { DrawMode::Add };
        match self.wave {
            Wave::Saw | Wave::Pulse => ramp.draw(&Saw, mode, residuals, buffer),
            Wave::Triangle => ramp.draw(&Triangle, mode, residuals, buffer),
            Wave::Sine => ramp.draw(sine, mode, residuals, buffer),
        }
        if self.wave == Wave::Pulse {
            ramp.ahead_by(Ramp::between(*from, *to)).draw(&Saw, DrawMode::Subtract, residuals, buffer);
        }
    }
}

pub struct Saw;

impl Waveform for Saw {
    const EDGES: &[(Phase, EdgeKind)] = &[(Phase::ZERO, EdgeKind::Jump(unit(-2.0)))];

    #[inline(always)]
    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>> {
        phase.exact_mul::<2>().to::<Audio>()
    }
}

pub struct Triangle;

impl Waveform for Triangle {
    const EDGES: &[(Phase, EdgeKind)] =
        &[(step(0.25), EdgeKind::Corner(unit(-8.0))), (step(-0.25), EdgeKind::Corner(unit(8.0)))];

    #[inline(always)]
    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>> {
        triangle(phase).to::<Audio>()
    }

    #[inline(always)]
    fn slope<I: Isa>(phase: Phase) -> Audio {
        let is_rising = phase.wrapping_add(QUARTER_CYCLE) >= Phase::ZERO;
        if is_rising { ONE * 4 } else { ONE * -4 }
    }
}

/// Returns one cycle of a sine, followed by its first entry again.
#[allow(clippy::float_arithmetic)]
pub fn sine_cycle() -> impl Iterator<Item = f64> {
    let size = 2i32.pow(SINE_SIZE_BITS as u32);
    (0..=size).map(move |i| libm::sin(TAU * f64::from(i) / f64::from(size)))
}

pub struct Sine(Vec<Audio>);

impl Default for Sine {
    fn default() -> Self {
        Self(sine_cycle().map(unit).collect())
    }
}

impl Waveform for Sine {
    #[inline(always)]
    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>> {
        let (index, fraction) = phase.locate(SINE_SIZE_BITS);
        interpolate(&self.0, index, fraction)
    }

    #[inline(always)]
    fn slope<I: Isa>(phase: Phase) -> Audio {
        const { unit(TAU) }.scale(cos::<I>(phase.into())[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::osc::{model::Frequencies, phase::Direction};
    use crate::simd::{LANES, Portable};
    use bytemuck::{Zeroable, bytes_of};
    use proptest::prelude::*;
    use std::sync::LazyLock;

    static TABLES: LazyLock<(Residuals, Sine)> = LazyLock::new(Default::default);

    /// Builds a vector from `bits`, each shifted right by `halvings`.
    fn vector<const F: i32>(bits: [u32; LANES], halvings: u32) -> Fixed<F, V<Portable>> {
        Fixed::load(&bits.map(|lane| Fixed::from_bits((lane >> halvings) as i32)))
    }

    proptest! {
        #![proptest_config(octavolt_testing::seeded(300))]

        /// The steps range from far below a cycle per block to half a cycle per sample, and the width jumps at random.
        #[test]
        fn the_fast_path_is_bit_identical_to_the_general_path(
            [phase, from, to, old_width, width] in any::<[[u32; LANES]; 5]>(),
            slowness in 1..16u32,
            is_steady: bool,
            wave in 0..4usize,
            is_first: bool,
        ) {
            let ((residuals, sine), wave) = (&*TABLES, [Wave::Saw, Wave::Pulse, Wave::Triangle, Wave::Sine][wave]);
            let mut steps = Ramp::between(vector(from, slowness), vector(if is_steady { from } else { to }, slowness));
            let widths = [vector(if is_steady { width } else { old_width }, 8), vector(width, 8)];
            let ramp = PhaseRamp::new(vector(phase, 0), steps);
            let mut phases = [ramp.phase; BLOCK + 1];
            for sample in 0..BLOCK {
                phases[sample + 1] = phases[sample].wrapping_add(steps.advance());
            }
            let osc = OscContext {
                frequencies: Frequencies::new(48_000.0),
                residuals,
                selection: Default::default(),
                phases: &phases,
                direction: Direction::Forward,
                has_fm: false,
                resets: None,
                window: None,
                step: steps.value(),
                snap: Mask::NONE,
                is_first,
                wave,
                width: Ramp::between(widths[0], widths[1]),
                shape: HALF.into(),
                color: HALF.into(),
            };
            let mut general = BlepBuffer::zeroed();
            Analog::render(&osc, sine, &mut [], &mut general);
            let mut fast = general;

            if is_first {
                general.advance();
            }
            Analog::render(&osc, sine, &mut [], &mut general);
            FastPathContext { residuals, is_first, wave, widths: widths.each_ref() }.render(sine, ramp, &mut fast);
            prop_assert!(bytes_of(&fast) == bytes_of(&general));
            prop_assert!(bytes_of(&ramp.after(BLOCK).phase) == bytes_of(&phases[BLOCK]));
        }
    }
}
