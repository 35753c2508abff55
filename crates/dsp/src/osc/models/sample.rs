//! The sample-based oscillator (1.4): a ten-sample band-limited impulse slides over the
//! prefiltered recording. Each voice reads its own stretch, so this works a voice at a time.

use super::kit::*;
use crate::osc::material::{Recording, Reel};
use crate::osc::model::{Material, SyncStyle};
use crate::simd::set_bits;

const TAPS: usize = 10;
const ROW_BITS: u32 = 11;
/// A position in the recording is in samples, with this many fraction bits.
const POSITION_BITS: u32 = 32;
/// Played faster than this, a recording would fold below 20 kHz, so the next copy takes over.
const FASTEST: i64 = (14 << POSITION_BITS) / 10;

pub struct SampleTables {
    /// The impulse of Frei's Figure 8, one row for each position between two samples.
    rows: Box<[[Fine; TAPS]; 1 << ROW_BITS]>,
    /// The period of each key in seconds, with 32 fraction bits.
    periods: [u64; 128],
    default: Recording,
}

impl SampleTables {
    #[allow(clippy::float_arithmetic)]
    pub fn new() -> Self {
        let (size, reach) = (1 << ROW_BITS, TAPS as f64 / 2.0);
        let row = |row: i32| {
            let time = |tap: usize| tap as f64 + 1.0 - reach - (f64::from(row) + 0.5) / f64::from(size);
            let taps: [f64; TAPS] =
                std::array::from_fn(|tap| impulse(time(tap) / reach, TAPS as f64, 18.3, 9.0, [0.9, 0.7]));
            taps.map(|tap| fine(tap / taps.iter().sum::<f64>()))
        };
        let period = |key: usize| (libm::exp2(32.0 - (key as f64 - 69.0) / 12.0) / 440.0).round() as u64;
        Self {
            rows: Box::new(std::array::from_fn(|index| row(index as i32))),
            periods: std::array::from_fn(period),
            default: Recording::factory(),
        }
    }

    /// `samples` starts [`Reel::LEAD`] before the recording.
    #[inline(always)]
    fn read(&self, samples: &[Audio], position: i64) -> Audio {
        let first = ((position >> POSITION_BITS) + (Reel::LEAD + 1 - TAPS / 2) as i64) as usize;
        let row = &self.rows[(position as u32 >> (POSITION_BITS - ROW_BITS)) as usize];
        if first >= samples.len().saturating_sub(TAPS - 1) {
            return 0;
        }
        let samples = &samples[first..first + TAPS];
        (samples.iter().zip(row).map(|(&sample, &tap)| i64::from(sample) * i64::from(tap)).sum::<i64>() >> FINE_BITS)
            as Audio
    }
}

pub struct Sample;

impl SmoothModel for Sample {
    const INFO: ModelInfo = ModelInfo {
        controls: "Root: the key at which the recording plays at its own pitch. Loop: repeats the file's loop, or all of it.",
        material: Material::Sample,
        sync: SyncStyle::None,
        sine_from: i32::MAX,
        ..ModelInfo::new("Sample", "Table", "Your own WAV across the keyboard, or a built-in struck string.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let (tables, sources) = (&tone.tables.shared.waves.samples, &tone.sources);
        let recording = sources.recording.unwrap_or(&tables.default);
        let reel = recording.reel(sources.is_looped);
        // The recording's samples in one cycle of its root key, with 12 fraction bits.
        let cycle = ((tables.periods[sources.root % 128] * u64::from(recording.rate())) >> 20) as i64;
        let advance = |travel: Step| (i64::from(travel) * cycle) >> 12;
        let [whole, fraction, ..] = memory;
        let mut travels = [V::ZERO; BLOCK];
        for (sample, (travel, out)) in travels.iter_mut().zip(&mut *out).enumerate() {
            (*travel, *out) = (tone.phases[sample + 1].wrapping_sub(tone.phases[sample]), V::ZERO);
        }
        for lane in set_bits(tone.step.nonzero_lanes()) {
            let speed = advance(tone.step[lane]);
            let level = (0..Reel::LEVELS).find(|&level| speed >> level <= FASTEST).unwrap_or(Reel::LEVELS - 1);
            let mut position = i64::from(whole[lane]) << POSITION_BITS | i64::from(fraction[lane] as u32);
            if tone.snap[lane] != 0 {
                position = -speed * i64::from(tone.start[lane].max(0) + 1);
            }
            // Two short loops keep their values in registers, where one long one would not.
            let mut positions = [0; BLOCK];
            for (place, travel) in positions.iter_mut().zip(&travels) {
                position = reel.wrap(position + advance(travel[lane]));
                *place = position >> level;
            }
            let samples = reel.level(level);
            for (out, &position) in out.iter_mut().zip(&positions) {
                out[lane] = tables.read(samples, position);
            }
            (whole[lane], fraction[lane]) = ((position >> POSITION_BITS) as i32, position as i32);
        }
    }
}
