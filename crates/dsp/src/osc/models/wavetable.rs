//! The Wavetable model (1.10): band-limited cycles, read with linear interpolation from the mipmap level that suits the
//! pitch. Position (Shape) crossfades between neighbouring frames.

use super::prelude::*;
use crate::block::fraction_done;
use crate::math::interpolate;
use crate::osc::source::{WaveSource, Wavetable as Table};

/// A fractional frame index, s8.23, with room for 256 frames.
type FramePosition = Fixed<23>;

/// The highest harmonic stays below twice this fraction of the rate, so that it aliases only to above 20 kHz.
const HALF_TOP: Step = step(0.55 / 2.0);

pub struct Wavetable;

pub struct FactoryTables([Table; Table::FACTORY.len()]);

impl Default for FactoryTables {
    fn default() -> Self {
        Self(Table::FACTORY.map(|(_, recipe)| Table::factory(&recipe)))
    }
}

per_voice! {
    pub struct State<I> {
        position: Unit<V<I>>,
        /// The mipmap level of the previous block.
        level: V<I>,
    }
}

impl SmoothModel for Wavetable {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Position"),
        controls: "Position: morphs through the table's frames. Table: a factory table, or your own file.",
        source: WaveSource::Wavetable,
        ..ModelInfo::new("Wavetable", "Table", "Morphs through single cycles: moving pads, growls and digital bells.")
    };
    type Tables = FactoryTables;
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, tables: &FactoryTables, state: &mut State<I>, out: &mut Block<I>) {
        let table = osc.selection.wavetable.unwrap_or(&tables.0[within(osc.selection.factory_table, tables.0.len())]);
        let mut level = V::ZERO;
        for &harmonics in &Table::LEVEL_HARMONICS[..Table::LEVELS - 1] {
            level = level.increment_in(osc.step.gt(HALF_TOP / harmonics as i32 * 2));
        }
        let position = osc.ramp(&mut state.position, osc.shape);
        let previous = osc.snap.select(level, state.level);
        state.level = level;
        read(osc, table, level, position, out);
        if (!level.eq(previous)).any() {
            // The pitch has crossed into another mipmap level, so crossfade over one block.
            let mut old = [Audio::ZERO; BLOCK];
            read(osc, table, previous, position, &mut old);
            for (sample, (out, old)) in out.iter_mut().zip(old).enumerate() {
                *out = old.lerp(*out, fraction_done(sample));
            }
        }
    }
}

#[inline(always)]
fn read<I: Isa>(osc: &OscContext<I>, table: &Table, level: V<I>, mut position: Ramp<Unit<V<I>>>, out: &mut Block<I>) {
    const STRIDE: i32 = Table::STRIDE as i32;
    let start = level.gather(&Table::STARTS);
    let size_bits = level.gather(&Table::SIZE_BITS);
    let last_frame = table.frames() as i32 - 1;
    for (out, phase) in out.iter_mut().zip(&osc.phases[1..]) {
        let frame = position.advance().to::<FramePosition>() * last_frame;
        let (entry, fraction) = phase.locate(size_bits);
        let index = frame.floor() * STRIDE + start + entry;
        // The last frame is reached only with a fraction of zero, so the read past it has no weight.
        let below = interpolate(table.samples(), index, fraction);
        let above = interpolate(table.samples(), index + STRIDE, fraction);
        *out = below.lerp(above, frame.fract::<Unit>());
    }
}
