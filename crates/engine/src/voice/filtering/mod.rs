//! The filter section takes the mixer's output through two filters, each with a drive before it, and a DC blocker.
//! Routing puts the filters in series, in parallel, or on separate generators (Split); Balance mixes the last two.

mod cutoff;
mod delay_memory;
mod plan;
mod slot;

pub use delay_memory::DelayMemory;
pub use plan::FilterPlan;
pub use slot::FilterContext;

use super::bus::Buses;
use super::generators::{Generators, VoiceInput};
use crate::crossfade::Fade;
use octavolt_dsp::block::{Block, fraction_done};
use octavolt_dsp::dc_blocker::DcBlocker;
use octavolt_dsp::filter::INPUT_LIMIT;
use octavolt_dsp::fixed::*;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::table::{FILTERS, FilterPair, Routing};
use slot::FilterSlot;

/// The sum of the two filters is limited to the largest output of a single filter.
const SUM_LIMIT: Audio = unit(32.0);

per_voice! {
    pub struct FilterSection<I> {
        pub slots: [FilterSlot<I>; FILTERS],
        /// The routing of the previous block.
        routing: V<I>,
        /// The lanes whose filters were cleared at the last discrete change.
        is_cleared: Mask<I>,
        /// The gain of each filter in the sum of the two.
        gains: [Unit<V<I>>; FILTERS],
        dc_blockers: [DcBlocker<I>; 2],
    }
}

impl<I: Isa> FilterSection<I> {
    /// Filters the buses, and leaves the result in the first. The second bus has an input of its own only in Split.
    /// `pitch` is the input for key tracking, and `modulators` are the signals for filter FM.
    #[inline(always)]
    pub fn process(
        &mut self,
        input: &VoiceInput<I>,
        pitch: Volts<V<I>>,
        modulators: [Option<&Block<I>>; FILTERS],
        shared: &mut FilterContext<I>,
        buses: &mut Buses<I>,
    ) {
        let FilterPlan { routing, count, ref slots, .. } = input.context.plan.filters;
        let cutoffs = cutoff::cutoffs(input, pitch, count);
        for (n, slot) in self.slots.iter_mut().enumerate().take(count) {
            slot.read_controls(input, n, cutoffs[n]);
        }
        if input.context.fade.just_changed {
            I::enter(
                #[inline(always)]
                || self.clear_after_jump(input, routing, count),
            );
        }
        self.routing = (routing as i32).into();
        let fades_in = self.fades_in(&input.context.fade);

        if let [first, second] = buses
            && routing == Routing::Parallel
        {
            second.copy_from(first);
        }
        for (n, slot) in self.slots.iter_mut().enumerate().take(count) {
            let is_chained = n > 0 && routing == Routing::Serial;
            let bus = &mut buses[if is_chained { 0 } else { n }];
            if is_chained {
                bus.limit(INPUT_LIMIT);
            }
            slot.drive(input, n, bus.channels());
            // In series, the second filter's input has already been faded in, but its drive would undo that fade.
            if fades_in.any() && (!is_chained || slots[n].has_drive) {
                fade_in(fades_in, input.context.fade.gains, bus.channels());
            }
            slot.filter(input, n, modulators[n], shared, bus);
        }
        if routing != Routing::Serial {
            I::enter(
                #[inline(always)]
                || self.mix(input, routing, buses),
            );
        }
    }

    /// Clears both filters where their settings have jumped, as the old state would ring, unless one self-oscillates.
    #[inline(always)]
    fn clear_after_jump(&mut self, input: &VoiceInput<I>, routing: Routing, count: usize) {
        let mut has_jumped = !self.routing.eq(routing as i32);
        let mut self_oscillates = Mask::NONE;
        for (n, slot) in self.slots.iter().enumerate().take(count) {
            has_jumped |= slot.has_jumped(input, n);
            self_oscillates |= slot.self_oscillates(input, n);
        }
        let lanes = has_jumped & !self_oscillates;
        for (n, slot) in self.slots.iter_mut().enumerate() {
            if n < count { slot.clear_state(lanes) } else { slot.clear_lanes(Mask::ALL) }
        }
        self.is_cleared = lanes & input.notes.active & !input.notes.fresh;
        self.dc_blockers.clear_lanes(self.is_cleared);
    }

    /// Mixes the two filters. In Parallel both get the same input, so their gains add up to one. In Split each has
    /// unity gain at the centre of Balance.
    #[inline(always)]
    fn mix(&mut self, input: &VoiceInput<I>, routing: Routing, [first, second]: &mut Buses<I>) {
        let balance = input.params.bipolar(FilterPair::Balance);
        let snap = input.notes.fresh | Mask::splat(input.context.fade.just_changed);
        let mut ramps = [Ramp::constant(Unit::ZERO); FILTERS];
        for ((ramp, last), gain) in ramps.iter_mut().zip(&mut self.gains).zip([ONE - balance, ONE + balance]) {
            *ramp = Ramp::follow(last, if routing == Routing::Parallel { gain.half() } else { gain.min(ONE) }, snap);
        }
        if first.is_stereo || second.is_stereo {
            first.make_stereo();
            second.make_stereo();
        }
        for (sums, others) in first.channels().iter_mut().zip(second.channels()) {
            let [mut first_gain, mut second_gain] = ramps;
            for (sum, other) in sums.iter_mut().zip(others) {
                *sum =
                    sum.dot::<Audio>(first_gain.advance(), *other, second_gain.advance()).clamp(-SUM_LIMIT, SUM_LIMIT);
            }
        }
    }

    /// Removes the DC offset from clipping, FM or a comb, which the amp envelope would turn into a thump.
    #[inline(always)]
    pub fn remove_dc(&mut self, input: &VoiceInput<I>, generators: &Generators<I>, signal: &mut [Block<I>]) {
        let VoiceInput { context, .. } = *input;
        if context.plan.filters.has_dc {
            let pitch = generators.lowest_step(input);
            for (blocker, block) in self.dc_blockers.iter_mut().zip(&mut *signal) {
                blocker.process(context.tables.oscillators.dc_blocker, pitch, input.notes.onset, block);
            }
            if signal.len() == 1 {
                self.dc_blockers[1] = self.dc_blockers[0];
            }
        } else if context.fade.just_changed {
            self.dc_blockers.clear_lanes(Mask::ALL);
        }
    }

    /// Returns the lanes that are faded in before the filters instead of in the amplifier.
    #[inline(always)]
    pub fn fades_in(&self, fade: &Fade) -> Mask<I> {
        self.is_cleared & Mask::splat(fade.is_fading_in)
    }
}

/// Fades in the input of a cleared filter, which would ring if its input started in the middle of a cycle.
#[inline(always)]
fn fade_in<I: Isa>(lanes: Mask<I>, [from, to]: [Unit; 2], signal: &mut [Block<I>]) {
    for block in signal {
        for (sample, value) in block.iter_mut().enumerate() {
            *value = lanes.select(value.scale(from.lerp(to, fraction_done(sample))), *value);
        }
    }
}
