//! SubSyn's oscillator as written: s1.14 waves, a 3+3 Hann BLEP, a naive triangle and a sine with
//! six bits of interpolation. Its s4.11 pitch is applied where the step is looked up.

use super::analog::{self, SineTable};
use crate::blep::{Bus, CLASSIC_FRACTION, Edge};
use crate::fixed::*;
use crate::osc::edges::{Break, Outline, draw, draw_pulse};
use crate::osc::model::*;
use crate::simd::{Isa, V};
use crate::tables::Shared;
use crate::volts;
use std::marker::PhantomData;

/// The bits of [`Audio`] that s1.14 lacks.
const DROPPED_BITS: u32 = UNIT_BITS - CLASSIC_FRACTION;

pub struct Classic;

impl Model for Classic {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        sync: SyncStyle::Edges,
        pitch_bits: volts::TABLE_BITS,
        ..ModelInfo::new("Classic", "Analog", "SubSyn's 16-bit oscillator: a little grit on high notes.")
    };

    #[inline(always)]
    fn render<I: Isa>(tone: &Tone<I>, _: &mut Memory<I>, bus: &mut Bus<I>) {
        match tone.wave {
            Wave::Saw => draw::<I, Coarse<analog::Saw>, 1>(tone, tone.phases, bus),
            Wave::Pulse => draw_pulse::<I, Coarse<analog::Saw>>(tone, bus),
            Wave::Triangle => draw::<I, Coarse<analog::Triangle>, 1>(tone, tone.phases, bus),
            Wave::Sine => draw::<I, Coarse<Sine>, 1>(tone, tone.phases, bus),
        }
    }
}

/// A wave in s1.14 whose jumps get the short correction and whose corners get none.
struct Coarse<W>(PhantomData<W>);

impl<W: Outline> Outline for Coarse<W> {
    const BREAKS: &[(Phase, Break)] = W::BREAKS;

    #[inline(always)]
    fn value<I: Isa>(shared: &Shared, phase: Phase<V<I>>) -> Audio<V<I>> {
        W::value(shared, phase) & (-1 << DROPPED_BITS)
    }

    #[inline(always)]
    fn correct<I: Isa>(shared: &Shared, bus: &mut Bus<I>, edge: Edge, kind: Break, _: Step) {
        if let Break::Jump(size) = kind {
            bus.correct_classic(&shared.residuals, edge, size);
        }
    }
}

struct Sine;

impl Outline for Sine {
    #[inline(always)]
    fn value<I: Isa>(shared: &Shared, phase: Phase<V<I>>) -> Audio<V<I>> {
        let table = &shared.waves.sine.classic;
        let index = phase.shift_right_unsigned(32 - SineTable::INDEX_BITS as i32);
        let (before, after) = (index.gather(table), (index + 1).gather(table));
        let fraction = (phase >> (32 - SineTable::INDEX_BITS - 6)) & 63;
        (before + (((after - before) * fraction) >> 6)) << (UNIT_BITS - 15)
    }
}
