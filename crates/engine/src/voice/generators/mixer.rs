//! The mixer sums the generators into one or two channels for each filter bus.

use super::input::VoiceInput;
use crate::voice::bus::Buses;
use crate::voice::plan::{GENERATORS, LEVELS, RenderPlan};
use octavolt_dsp::blep::BLEP_DELAY;
use octavolt_dsp::block::{BLOCK, Block};
use octavolt_dsp::filter::INPUT_LIMIT;
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;
use octavolt_dsp::osc::Oscillator;
use octavolt_dsp::per_voice;
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::simd::{Isa, V, set_bits};
use octavolt_patch::table::{FILTERS, Routing};

/// The mixer divides by this (12 dB), which leaves the filters headroom for resonance.
const HEADROOM: usize = 4;

/// Locates each generator's output block.
pub struct Signals<'a, I> {
    pub oscillators: &'a [Oscillator<I>],
    /// The oscillators whose mid signal is in their own buffer, one bit for each.
    pub buffered: u32,
    /// The mid and side signals that are not in an oscillator's own buffer.
    pub blocks: &'a [[Block<I>; 2]; GENERATORS],
}

impl<'a, I: Isa> Signals<'a, I> {
    #[inline(always)]
    fn get(&self, n: usize, channel: usize) -> &'a Block<I> {
        match self.oscillators.get(n) {
            Some(oscillator) if channel == 0 && self.buffered >> n & 1 != 0 => oscillator.centre_block(),
            _ => &self.blocks[n][channel],
        }
    }
}

per_voice! {
    pub struct Mixer<I> {
        /// Each generator's level at the start and at the end of the block.
        levels: [[Unit<V<I>>; 2]; GENERATORS],
    }
}

impl<I: Isa> Mixer<I> {
    /// Fills the first bus and, in Split routing, the second.
    #[inline(always)]
    pub fn mix(&mut self, input: &VoiceInput<I>, plan: &RenderPlan, signals: &Signals<I>, buses: &mut Buses<I>) {
        for n in set_bits(plan.mixed).map(|n| within(n, GENERATORS)) {
            let mut level = input.params.get(LEVELS[n]);
            if let Some(oscillator) = signals.oscillators.get(n) {
                level = level.scale(oscillator.nyquist_fade());
            }
            self.levels[n] = [input.notes.fresh.select(level, self.levels[n][1]), level];
        }
        let count = if plan.filters.routing == Routing::Split { FILTERS } else { 1 };
        for (bus, &members) in buses.iter_mut().zip(&plan.bus_inputs).take(count) {
            bus.is_stereo = self.sum(members, signals, bus.blocks);
            if input.notes.fresh.any() {
                // A new note is silent until it has passed the oscillators' BLEP delay.
                for value in bus.channels().iter_mut().flat_map(|block| &mut block[..BLEP_DELAY]) {
                    *value = (!input.notes.fresh).keep(*value);
                }
            }
        }
    }

    /// Sums the generators in `members` (mid, then side) into `out`. Returns whether it filled both channels.
    #[inline(always)]
    fn sum(&self, members: [u32; 2], signals: &Signals<I>, out: &mut [Block<I>; 2]) -> bool {
        let has_side = members[1] != 0;
        // The mid and side signals are summed first, and then converted in place to left and right.
        for (channel, (out, members)) in out.iter_mut().zip(members).enumerate().take(1 + usize::from(has_side)) {
            let mut partial = PartialSum::Empty;
            for n in set_bits(members).map(|n| within(n, GENERATORS)) {
                let (level, signal) = (Ramp::between(self.levels[n][0], self.levels[n][1]), signals.get(n, channel));
                let is_last = members >> n == 1;
                if matches!(partial, PartialSum::Empty) && !is_last && is_unity(level) {
                    partial = PartialSum::Deferred(signal);
                    continue;
                }
                let limit = if is_last && !has_side { INPUT_LIMIT } else { Audio::MAX };
                match std::mem::replace(&mut partial, PartialSum::Written) {
                    PartialSum::Empty => add(
                        signal,
                        level,
                        limit,
                        out,
                        #[inline(always)]
                        |_, _| Audio::ZERO,
                    ),
                    PartialSum::Deferred(first) => add(
                        signal,
                        level,
                        limit,
                        out,
                        #[inline(always)]
                        |sample, _| first[sample].floor_div::<HEADROOM>(),
                    ),
                    PartialSum::Written => add(
                        signal,
                        level,
                        limit,
                        out,
                        #[inline(always)]
                        |_, sum| sum,
                    ),
                }
            }
            if members == 0 {
                *out = [Audio::ZERO; BLOCK];
            }
        }
        let [mid, side] = out;
        if has_side {
            for (mid, side) in mid.iter_mut().zip(side) {
                let left = *mid + *side;
                let right = *mid - *side;
                *mid = left.clamp(-INPUT_LIMIT, INPUT_LIMIT);
                *side = right.clamp(-INPUT_LIMIT, INPUT_LIMIT);
            }
        }
        has_side
    }
}

/// The state of a channel's sum before the next generator is added.
enum PartialSum<'a, I> {
    Empty,
    /// A single generator at unity gain, which is added in the next generator's loop to save a pass.
    Deferred(&'a Block<I>),
    Written,
}

#[inline(always)]
fn is_unity<I: Isa>(level: Ramp<Unit<V<I>>>) -> bool {
    !level.is_moving() && !(!level.value().eq(ONE)).any()
}

/// Writes one generator plus the partial sum, which `partial_at` derives from a sample's index and its value in `sums`.
#[inline(always)]
fn add<I: Isa>(
    signal: &Block<I>,
    level: Ramp<Unit<V<I>>>,
    limit: Audio,
    sums: &mut Block<I>,
    partial_at: impl Fn(usize, Audio<V<I>>) -> Audio<V<I>>,
) {
    // A constant level gets a loop of its own, with no slope to add.
    if level.is_moving() {
        add_ramped(signal, level, limit, sums, partial_at);
    } else {
        add_ramped(signal, Ramp::constant(level.value()), limit, sums, partial_at);
    }
}

#[inline(always)]
fn add_ramped<I: Isa>(
    signal: &Block<I>,
    mut level: Ramp<Unit<V<I>>>,
    limit: Audio,
    sums: &mut Block<I>,
    partial_at: impl Fn(usize, Audio<V<I>>) -> Audio<V<I>>,
) {
    for (sample, (sum, value)) in sums.iter_mut().zip(signal).enumerate() {
        *sum = (partial_at(sample, *sum) + value.scale(level.advance().exact_div::<HEADROOM>())).clamp(-limit, limit);
    }
}
