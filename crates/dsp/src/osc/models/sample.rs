//! The sample-based oscillator (1.4): a ten-sample band-limited impulse slides over the
//! prefiltered recording. Each voice reads its own stretch, so this works a voice at a time.

use super::kit::*;
use crate::index::within;
use crate::osc::material::{Material, Mipmap, Position, Recording};
use crate::osc::model::SyncStyle;
use crate::simd::set_bits;

/// A key's period in seconds.
type Period = Fixed<32, i64>;
/// The recording's samples in one cycle of its root key.
type CycleLength = Fixed<12>;
/// A sample times a tap, with no bit lost.
type Exact<T = i32> = Fixed<54, T>;

const TAPS: usize = 10;
const ROWS: usize = 2048;
const KEYS: usize = 128;
/// Played faster than this, a recording would fold below 20 kHz, so the next level takes over.
const FASTEST: Position = Position::ratio(14, 10);

pub struct Tables {
    /// The impulse of Frei's Figure 8, one row for each position between two samples.
    rows: Box<[[Fine; TAPS]; ROWS]>,
    periods: [Period; KEYS],
    factory: Recording,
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
            factory: Recording::factory(),
        }
    }
}

impl Tables {
    /// `samples` starts [`Mipmap::LEAD`] before the recording.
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
        controls: "Root: the key at which the recording plays at its own pitch. Loop: repeats the file's loop, or all of it.",
        material: Material::Sample,
        sync: SyncStyle::None,
        sine_from: Step::MAX,
        ..ModelInfo::new("Sample", "Table", "Your own recording across the keyboard, or a built-in struck string.")
    };
    type Tables = Tables;
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, tables: &Tables, state: &mut State<I>, out: &mut Block<I>) {
        let recording = tone.material.recording.unwrap_or(&tables.factory);
        let mipmap = recording.mipmap(tone.material.is_looped);
        let cycle = tables.periods[within(tone.material.root, KEYS)].times::<CycleLength>(recording.rate() as i32);
        let advance = |travel: Step| -> Position { travel.widen().scale(cycle) };
        let mut travels = [Step::ZERO; BLOCK];
        for (sample, travel) in travels.iter_mut().enumerate() {
            *travel = tone.travel(sample);
        }
        out.fill(Audio::ZERO);
        for lane in set_bits((!tone.step.is_zero()).bits()) {
            let speed = advance(tone.step[lane]);
            let level = (0..Mipmap::LEVELS).find(|&level| speed.halved(level) <= FASTEST).unwrap_or(Mipmap::LEVELS - 1);
            let mut position = if tone.snap.holds_in(lane) {
                -speed
            } else {
                Position::from_parts(state.whole[lane], state.fraction[lane])
            };
            // Two short loops keep their values in registers, where one long one would not.
            let mut places = [Position::ZERO; BLOCK];
            for (place, travel) in places.iter_mut().zip(&travels) {
                position = mipmap.wrap(position + advance(travel[lane]));
                *place = position.halved(level);
            }
            let samples = mipmap.level(level);
            for (out, &place) in out.iter_mut().zip(&places) {
                out[lane] = tables.read(samples, place);
            }
            state.whole[lane] = position.whole();
            state.fraction[lane] = position.fraction();
        }
    }
}
