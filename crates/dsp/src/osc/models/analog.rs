//! SubSyn's four waves with a long BLEP, and a BLAMP at the triangle's corners.

use crate::blep::{Bus, Residuals};
use crate::fixed::*;
use crate::math::{cos, interpolate, triangle};
use crate::osc::course::{Course, Stroke};
use crate::osc::edges::{Break, Outline, draw, make_pulse};
use crate::osc::model::*;
use crate::per_voice::Stateless;
use crate::ramp::Ramp;
use crate::simd::{Isa, V};
use std::f64::consts::TAU;

/// A table of the sine has 1,024 steps.
pub const SINE_SIZE_BITS: i32 = 10;

pub struct Analog;

impl Model for Analog {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        sync: SyncStyle::Edges,
        ..ModelInfo::new(
            "Analog",
            "Analog",
            "The four classic waves at their cleanest, and the one to use for hard sync.",
        )
    };
    type Tables = Sine;
    type State<I: Isa> = Stateless<I>;

    #[inline(always)]
    fn render<I: Isa>(tone: &Tone<I>, sine: &Sine, _: &mut Stateless<I>, bus: &mut Bus<I>) {
        match tone.wave {
            Wave::Saw | Wave::Pulse => draw(tone, &Saw, bus),
            Wave::Triangle => draw(tone, &Triangle, bus),
            Wave::Sine => draw(tone, sine, bus),
        }
        if tone.wave == Wave::Pulse {
            make_pulse(tone, &Saw, bus);
        }
    }
}

/// One block of one unison copy that keeps to a [`Course`].
pub struct PlainTone<'a, I> {
    pub residuals: &'a Residuals,
    /// Whether it is the first copy on its bus in this block.
    pub is_first: bool,
    pub wave: Wave,
    /// At the start and at the end of the block.
    pub widths: [&'a Unit<V<I>>; 2],
}

impl<I: Isa> PlainTone<'_, I> {
    /// As [`Analog::render`].
    #[inline(always)]
    pub fn render(&self, sine: &Sine, course: Course<V<I>>, bus: &mut Bus<I>) {
        let Self { residuals, widths: [from, to], .. } = *self;
        let stroke = if self.is_first { Stroke::First } else { Stroke::Added };
        match self.wave {
            Wave::Saw | Wave::Pulse => course.draw(&Saw, stroke, residuals, bus),
            Wave::Triangle => course.draw(&Triangle, stroke, residuals, bus),
            Wave::Sine => course.draw(sine, stroke, residuals, bus),
        }
        if self.wave == Wave::Pulse {
            course.ahead_by(Ramp::between(*from, *to)).draw(&Saw, Stroke::Subtracted, residuals, bus);
        }
    }
}

pub struct Saw;

impl Outline for Saw {
    const BREAKS: &[(Phase, Break)] = &[(Phase::ZERO, Break::Jump(unit(-2.0)))];

    #[inline(always)]
    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>> {
        phase.exact_mul::<2>().to::<Audio>()
    }
}

pub struct Triangle;

impl Outline for Triangle {
    const BREAKS: &[(Phase, Break)] =
        &[(step(0.25), Break::Corner(unit(-8.0))), (step(-0.25), Break::Corner(unit(8.0)))];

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

/// One cycle of a sine, and its first entry again.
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

impl Outline for Sine {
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
    use crate::block::BLOCK;
    use crate::osc::phase::Direction;
    use crate::simd::{LANES, Mask, Portable};
    use bytemuck::{Zeroable, bytes_of};
    use proptest::prelude::*;
    use std::sync::LazyLock;

    static TABLES: LazyLock<(Residuals, Sine)> = LazyLock::new(Default::default);

    /// From `bits`, each halved as often as `halvings` says.
    fn vector<const F: i32>(bits: [u32; LANES], halvings: u32) -> Fixed<F, V<Portable>> {
        Fixed::load(&bits.map(|lane| Fixed::from_bits((lane >> halvings) as i32)))
    }

    proptest! {
        #![proptest_config(octavolt_testing::seeded(300))]

        /// The steps range from far below a cycle in a block to half a cycle in a sample, and the width leaps about.
        #[test]
        fn a_course_gives_the_bits_of_phases_that_are_written_down(
            [phase, from, to, old_width, width] in any::<[[u32; LANES]; 5]>(),
            slowness in 1..16u32,
            is_steady: bool,
            wave in 0..4usize,
            is_first: bool,
        ) {
            let ((residuals, sine), wave) = (&*TABLES, [Wave::Saw, Wave::Pulse, Wave::Triangle, Wave::Sine][wave]);
            let mut steps = Ramp::between(vector(from, slowness), vector(if is_steady { from } else { to }, slowness));
            let widths = [vector(if is_steady { width } else { old_width }, 8), vector(width, 8)];
            let course = Course::new(vector(phase, 0), steps);
            let mut phases = [course.phase; BLOCK + 1];
            for sample in 0..BLOCK {
                phases[sample + 1] = phases[sample].wrapping_add(steps.advance());
            }
            let tone = Tone {
                frequencies: Frequencies::new(48_000.0),
                residuals,
                material: Default::default(),
                phases: &phases,
                direction: Direction::Forward,
                is_bent: false,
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
            let mut written = Bus::zeroed();
            Analog::render(&tone, sine, &mut [], &mut written);
            let mut short = written;

            if is_first {
                written.move_on();
            }
            Analog::render(&tone, sine, &mut [], &mut written);
            PlainTone { residuals, is_first, wave, widths: widths.each_ref() }.render(sine, course, &mut short);
            prop_assert!(bytes_of(&short) == bytes_of(&written));
            prop_assert!(bytes_of(&course.after(BLOCK).phase) == bytes_of(&phases[BLOCK]));
        }
    }
}
