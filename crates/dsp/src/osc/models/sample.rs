//! The Sample model (1.4): a prefiltered sample, interpolated with a ten-tap band-limited impulse. Root sets the key of
//! its original pitch, and Loop repeats it. Each voice reads its own position, so voices are rendered one at a time.

use super::prelude::*;
use crate::osc::source::{Mipmap, Position, SampleData, WaveSource};
use crate::simd::set_bits;

/// A key's period in seconds.
type Period = Fixed<32, i64>;
/// The number of stored samples in one cycle of the root key.
type CycleLength = Fixed<12>;
/// A sample times a tap, with no bit lost.
type Exact<T = i32> = Fixed<54, T>;

const TAPS: usize = 10;
const ROWS: usize = 2048;
const KEYS: usize = 128;
/// Above this playback speed a sample would alias to below 20 kHz, so the next mipmap level takes over.
const MAX_SPEED: Position = Position::ratio(14, 10);

pub struct Tables {
    /// The impulse of Frei's Figure 8, one row for each position between two samples.
    rows: Box<[[Fine; TAPS]; ROWS]>,
    periods: [Period; KEYS],
    factory: SampleData,
}

impl Default for Tables {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        let half_length = TAPS as f64 / 2.0;
        let row = |row: usize| {
            let time = |tap: usize| tap as f64 + 1.0 - half_length - (row as f64 + 0.5) / ROWS as f64;
            let taps: [f64; TAPS] =
                std::array::from_fn(|tap| impulse(time(tap) / half_length, TAPS as f64, 18.3, 9.0, [0.9, 0.7]));
            taps.map(|tap| fine(tap / taps.iter().sum::<f64>()))
        };
        let period = |key: usize| {
            let bits = libm::exp2(f64::from(Period::FRACTION) - (key as f64 - 69.0) / 12.0) / 440.0;
            Period::from_bits(bits.round() as i64)
        };
        Self {
            rows: Box::new(std::array::from_fn(row)),
            periods: std::array::from_fn(period),
            factory: SampleData::factory(),
        }
    }
}

impl Tables {
    /// Interpolates one output sample. `samples` begins [`Mipmap::LEAD`] entries before position zero.
    #[inline(always)]
    fn read(&self, samples: &[Audio], position: Position) -> Audio {
        let first = (position.floor() + (Mipmap::LEAD + 1 - TAPS / 2) as i64) as usize;
        let row = &self.rows[position.fraction().unsigned_to::<Unit>().exact_mul::<ROWS>().floor() as usize];
        if first >= samples.len().saturating_sub(TAPS - 1) {
            return ZERO;
        }
        let mut sum = Exact::<i64>::ZERO;
        for (sample, &tap) in samples[first..first + TAPS].iter().zip(row) {
            sum += sample.widen().times::<Exact>(tap);
        }
        sum.to::<Audio>().narrow()
    }
}

pub struct Sample;

per_voice! {
    /// The two halves of a [`Position`].
    pub struct State<I> {
        whole: V<I>,
        fraction: Phase<V<I>>,
    }
}

impl SmoothModel for Sample {
    const INFO: ModelInfo = ModelInfo {
        controls: "Root: the key at which the sample plays at its own pitch. Loop: repeats the file's loop, or all of it.",
        source: WaveSource::Sample,
        sync: SyncStyle::None,
        sine_fade_start: Step::MAX,
        ..ModelInfo::new("Sample", "Table", "Your own sample across the keyboard, or a built-in struck string.")
    };
    type Tables = Tables;
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, tables: &Tables, state: &mut State<I>, out: &mut Block<I>) {
        let data = osc.selection.sample.unwrap_or(&tables.factory);
        let mipmap = data.mipmap(osc.selection.is_looped);
        let cycle = tables.periods[within(osc.selection.root, KEYS)].times::<CycleLength>(data.rate() as i32);
        let advance = |increment: Step| -> Position { increment.widen().scale(cycle) };
        let mut increments = [Step::ZERO; BLOCK];
        for (sample, increment) in increments.iter_mut().enumerate() {
            *increment = osc.increment(sample);
        }
        out.fill(Audio::ZERO);
        for lane in set_bits((!osc.step.is_zero()).bits()) {
            let speed = advance(osc.step[lane]);
            let level =
                (0..Mipmap::LEVELS).find(|&level| speed.halved(level) <= MAX_SPEED).unwrap_or(Mipmap::LEVELS - 1);
            let mut position = if osc.snap.is_set(lane) {
                -speed
            } else {
                Position::from_parts(state.whole[lane], state.fraction[lane])
            };
            // Two short loops keep their values in registers, where one long one would not.
            let mut positions = [Position::ZERO; BLOCK];
            for (read_position, increment) in positions.iter_mut().zip(&increments) {
                position = mipmap.wrap(position + advance(increment[lane]));
                *read_position = position.halved(level);
            }
            let samples = mipmap.level(level);
            for (out, &read_position) in out.iter_mut().zip(&positions) {
                out[lane] = tables.read(samples, read_position);
            }
            state.whole[lane] = position.whole();
            state.fraction[lane] = position.fraction();
        }
    }
}
