//! The wavetable oscillator (1.10): band-limited cycles, read with linear interpolation, with a
//! morph between neighbouring frames.

use super::kit::*;
use crate::math::interpolate;
use crate::osc::material::Wavetable as Table;
use crate::osc::model::Material;
use crate::ramp::Ramp;

/// The highest harmonic stays below this share of the rate, so that it folds above 20 kHz.
const TOP: Step = step(0.55 / 2.0);

pub struct Wavetable;

impl SmoothModel for Wavetable {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Position"),
        controls: "Position: morphs through the table's frames. Table: a factory table, or your own WAV.",
        material: Material::Wavetable,
        ..ModelInfo::new(
            "Wavetable",
            "Table",
            "Any cycle, and a morph through many: moving pads, growls and digital bells.",
        )
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let table = tone
            .sources
            .wavetable
            .unwrap_or(&tone.tables.shared.waves.wavetables[tone.sources.factory_table % Table::FACTORY.len()]);
        let mut level = V::from(0);
        for halvings in 0..Table::LEVELS - 1 {
            level -= tone.step.gt(TOP / (Table::HARMONICS as i32 >> halvings) * 2);
        }
        let (position, previous) = (tone.ramp(&mut memory[0], tone.shape), tone.snap.select(level, memory[1]));
        memory[1] = level;
        read(tone, table, level, position, out);
        if (level ^ previous).any() {
            // A glide crosses into a table with more or fewer harmonics: fade over one block.
            let mut old = [V::ZERO; BLOCK];
            read(tone, table, previous, position, &mut old);
            for (sample, (out, old)) in out.iter_mut().zip(old).enumerate() {
                *out = old.lerp(*out, (sample as i32 + 1) * (ONE / BLOCK as i32));
            }
        }
    }
}

#[inline(always)]
fn read<I: Isa>(tone: &Tone<I>, table: &Table, level: V<I>, mut position: Ramp<I>, out: &mut Block<I>) {
    let (start, bits) = (level.gather(&Table::STARTS), level.gather(&Table::SIZE_BITS));
    let (last_frame, stride) = (table.frames() as i32 - 1, Table::STRIDE as i32);
    for (out, phase) in out.iter_mut().zip(&tone.phases[1..]) {
        // s8.23 has room for 256 frames.
        let place = (position.next() >> 1) * last_frame;
        let frame = place >> (UNIT_BITS - 1);
        let index = frame * stride + start + phase.shift_right_unsigned(V::from(32) - bits);
        let fraction = phase.shift_left_by(bits).shift_right_unsigned(32 - UNIT_BITS as i32);
        // The last frame is only ever reached exactly, so what lies beyond it has no weight.
        let frames =
            [interpolate(table.samples(), index, fraction), interpolate(table.samples(), index + stride, fraction)];
        *out = frames[0].lerp(frames[1], (place & (ONE / 2 - 1)) << 1);
    }
}
