//! SubSyn's four waves with a long BLEP, and a BLAMP at the triangle's corners.

use crate::blep::Bus;
use crate::fixed::*;
use crate::math::{cos, interpolate, triangle};
use crate::osc::edges::{Break, Outline, draw, draw_pulse};
use crate::osc::model::*;
use crate::simd::{Isa, V};
use crate::tables::Shared;
use std::f64::consts::TAU;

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

    #[inline(always)]
    fn render<I: Isa>(tone: &Tone<I>, _: &mut Memory<I>, bus: &mut Bus<I>) {
        match tone.wave {
            Wave::Saw => draw::<I, Saw, 1>(tone, tone.phases, bus),
            Wave::Pulse => draw_pulse::<I, Saw>(tone, bus),
            Wave::Triangle => draw::<I, Triangle, 1>(tone, tone.phases, bus),
            Wave::Sine => draw::<I, Sine, 1>(tone, tone.phases, bus),
        }
    }
}

pub struct Saw;

impl Outline for Saw {
    const BREAKS: &[(Phase, Break)] = &[(0, Break::Jump(-2 * ONE))];

    #[inline(always)]
    fn value<I: Isa>(_: &Shared, phase: Phase<V<I>>) -> Audio<V<I>> {
        phase >> (31 - UNIT_BITS)
    }
}

pub struct Triangle;

impl Outline for Triangle {
    const BREAKS: &[(Phase, Break)] =
        &[(QUARTER_CYCLE, Break::Corner(-8 * ONE)), (-QUARTER_CYCLE, Break::Corner(8 * ONE))];

    #[inline(always)]
    fn value<I: Isa>(_: &Shared, phase: Phase<V<I>>) -> Audio<V<I>> {
        triangle(phase) >> UNIT_TO_FINE
    }

    #[inline(always)]
    fn slope<I: Isa>(phase: Phase) -> Audio {
        if phase.wrapping_add(QUARTER_CYCLE) >= 0 { 4 * ONE } else { -4 * ONE }
    }
}

/// One cycle in 1,024 steps, and the first entry again.
pub struct SineTable {
    pub fine: Vec<Audio>,
    /// SubSyn's: 16 bits, with a peak of 32,767.
    pub classic: Vec<i32>,
}

impl SineTable {
    pub const INDEX_BITS: u32 = 10;

    #[allow(clippy::float_arithmetic)]
    pub fn new() -> Self {
        let size = 1 << Self::INDEX_BITS;
        let sines = (0..=size).map(|i| libm::sin(TAU * f64::from(i) / f64::from(size)));
        Self {
            fine: sines.clone().map(unit).collect(),
            classic: sines.map(|x| (x * 32_767.0).round() as i32).collect(),
        }
    }
}

pub struct Sine;

impl Outline for Sine {
    #[inline(always)]
    fn value<I: Isa>(shared: &Shared, phase: Phase<V<I>>) -> Audio<V<I>> {
        let index = phase.shift_right_unsigned(32 - SineTable::INDEX_BITS as i32);
        let fraction = phase.shift_left_by((UNIT_BITS + SineTable::INDEX_BITS - 32) as i32) & (ONE - 1);
        interpolate(&shared.waves.sine.fine, index, fraction)
    }

    #[inline(always)]
    fn slope<I: Isa>(phase: Phase) -> Audio {
        scale_fine(const { unit(TAU) }, cos::<I>(phase.into())[0])
    }
}
