//! The wavetable oscillator (1.10): band-limited cycles, read with linear interpolation, with a
//! morph between neighbouring frames.

use super::kit::*;
use crate::block::share_done;
use crate::index::within;
use crate::math::interpolate;
use crate::osc::material::{Material, Wavetable as Table};
use crate::ramp::Ramp;

/// A place among the frames, s8.23: room for 256 of them.
type FramePlace = Fixed<23>;

/// The highest harmonic stays below twice this share of the rate, so that it folds above 20 kHz.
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
        /// The bandwidth that was last read.
        level: V<I>,
    }
}

impl SmoothModel for Wavetable {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Position"),
        controls: "Position: morphs through the table's frames. Table: a factory table, or your own file.",
        material: Material::Wavetable,
        ..ModelInfo::new(
            "Wavetable",
            "Table",
            "Any cycle, and a morph through many: moving pads, growls and digital bells.",
        )
    };
    type Tables = FactoryTables;
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, tables: &FactoryTables, state: &mut State<I>, out: &mut Block<I>) {
        let table = tone.material.wavetable.unwrap_or(&tables.0[within(tone.material.factory_table, tables.0.len())]);
        let mut level = V::ZERO;
        for &harmonics in &Table::LEVEL_HARMONICS[..Table::LEVELS - 1] {
            level = level.count_up(tone.step.gt(HALF_TOP / harmonics as i32 * 2));
        }
        let position = tone.ramp(&mut state.position, tone.shape);
        let previous = tone.snap.select(level, state.level);
        state.level = level;
        read(tone, table, level, position, out);
        if (!level.eq(previous)).any() {
            // A glide crosses into a table with more or fewer harmonics: fade over one block.
            let mut old = [Audio::ZERO; BLOCK];
            read(tone, table, previous, position, &mut old);
            for (sample, (out, old)) in out.iter_mut().zip(old).enumerate() {
                *out = old.lerp(*out, share_done(sample));
            }
        }
    }
}

#[inline(always)]
fn read<I: Isa>(tone: &Tone<I>, table: &Table, level: V<I>, mut position: Ramp<Unit<V<I>>>, out: &mut Block<I>) {
    const STRIDE: i32 = Table::STRIDE as i32;
    let start = level.gather(&Table::STARTS);
    let size_bits = level.gather(&Table::SIZE_BITS);
    let last_frame = table.frames() as i32 - 1;
    for (out, phase) in out.iter_mut().zip(&tone.phases[1..]) {
        let place = position.advance().to::<FramePlace>() * last_frame;
        let (entry, fraction) = phase.locate(size_bits);
        let index = place.floor() * STRIDE + start + entry;
        // The last frame is only ever reached exactly, so what lies beyond it has no weight.
        let below = interpolate(table.samples(), index, fraction);
        let above = interpolate(table.samples(), index + STRIDE, fraction);
        *out = below.lerp(above, place.fract::<Unit>());
    }
}
