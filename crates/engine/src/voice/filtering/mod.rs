//! From the mixer to the amplifier: two filters, the way through them, and the DC trap.

mod cutoff;
mod memory;
mod plan;
mod slot;

pub use memory::LineMemory;
pub use plan::FilterPlan;
pub use slot::Tools;

use super::bus::Bus;
use super::generators::{Generators, Input};
use crate::crossfade::Fade;
use octavolt_dsp::block::{Block, share_done};
use octavolt_dsp::dc_trap::VoiceTrap;
use octavolt_dsp::filter::INPUT_LIMIT;
use octavolt_dsp::fixed::*;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::table::{FILTERS, FilterPair, Routing};
use slot::Slot;

/// The sum of the two filters stops where the loudest single one does.
const SUM_LIMIT: Audio = unit(32.0);

per_voice! {
    pub struct Filtering<I> {
        pub slots: [Slot<I>; FILTERS],
        /// That of the last block.
        routing: V<I>,
        /// The lanes whose filters the last switch has emptied.
        is_restarted: Mask<I>,
        /// Of each filter in the sum of the two.
        shares: [Unit<V<I>>; FILTERS],
        traps: [VoiceTrap<I>; 2],
    }
}

impl<I: Isa> Filtering<I> {
    /// Leaves the result in the first bus. The second has a mix of its own only in Split.
    /// `pitch` is what the cutoffs track, and `modulators` are the signals for their FM.
    #[inline(always)]
    pub fn process(
        &mut self,
        input: &Input<I>,
        pitch: Volts<V<I>>,
        modulators: [Option<&Block<I>>; FILTERS],
        tools: &mut Tools<I>,
        buses: &mut [Bus<I>; FILTERS],
    ) {
        let FilterPlan { routing, count, ref slots, .. } = input.context.plan.filters;
        let cutoffs = cutoff::cutoffs(input, pitch, count);
        for (n, slot) in self.slots.iter_mut().enumerate().take(count) {
            slot.read_controls(input, n, cutoffs[n]);
        }
        if input.context.fade.has_switched {
            I::enter(
                #[inline(always)]
                || self.switch(input, routing, count),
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
            let follows = n > 0 && routing == Routing::Serial;
            let bus = &mut buses[if follows { 0 } else { n }];
            if follows {
                bus.limit(INPUT_LIMIT);
            }
            slot.drive(input, n, bus.channels());
            // What the first filter is given fades in already, but a drive would undo that.
            if fades_in.any() && (!follows || slots[n].has_drive) {
                ease_in(fades_in, input.context.fade.shares, bus.channels());
            }
            slot.filter(input, n, modulators[n], tools, bus);
        }
        if routing != Routing::Serial {
            I::enter(
                #[inline(always)]
                || self.add_up(input, routing, buses),
            );
        }
    }

    /// What a filter has stored would ring at a setting that has leapt. So both are emptied, unless one sings.
    #[inline(always)]
    fn switch(&mut self, input: &Input<I>, routing: Routing, count: usize) {
        let mut has_leapt = !self.routing.eq(routing as i32);
        let mut sings = Mask::NONE;
        for (n, slot) in self.slots.iter().enumerate().take(count) {
            has_leapt |= slot.has_leapt(input, n);
            sings |= slot.sings(input, n);
        }
        let lanes = has_leapt & !sings;
        for (n, slot) in self.slots.iter_mut().enumerate() {
            if n < count { slot.empty(lanes) } else { slot.clear_lanes(Mask::ALL) }
        }
        self.is_restarted = lanes & input.notes.active & !input.notes.fresh;
        self.traps.clear_lanes(self.is_restarted);
    }

    /// In Parallel the shares add up to one, since both filters have the same signal. In Split each is whole in the middle.
    #[inline(always)]
    fn add_up(&mut self, input: &Input<I>, routing: Routing, [first, second]: &mut [Bus<I>; FILTERS]) {
        let balance = input.knobs.signed(FilterPair::Balance);
        let snap = input.notes.fresh | Mask::splat(input.context.fade.has_switched);
        let mut ramps = [Ramp::constant(Unit::ZERO); FILTERS];
        for ((ramp, kept), share) in ramps.iter_mut().zip(&mut self.shares).zip([ONE - balance, ONE + balance]) {
            *ramp = Ramp::follow(kept, if routing == Routing::Parallel { share.half() } else { share.min(ONE) }, snap);
        }
        if first.is_stereo || second.is_stereo {
            first.widen();
            second.widen();
        }
        for (sums, others) in first.channels().iter_mut().zip(second.channels()) {
            let [mut own_share, mut other_share] = ramps;
            for (sum, other) in sums.iter_mut().zip(others) {
                *sum =
                    sum.dot::<Audio>(own_share.advance(), *other, other_share.advance()).clamp(-SUM_LIMIT, SUM_LIMIT);
            }
        }
    }

    /// Takes out the bias that clipping, FM or a comb gives a wave, before the envelope makes a thump of it.
    #[inline(always)]
    pub fn remove_bias(&mut self, input: &Input<I>, generators: &Generators<I>, signal: &mut [Block<I>]) {
        let Input { context, .. } = *input;
        if context.plan.filters.has_bias {
            let pitch = generators.lowest_step(input);
            for (trap, block) in self.traps.iter_mut().zip(&mut *signal) {
                trap.process(context.tables.oscillators.trap, pitch, input.notes.onset, block);
            }
            if signal.len() == 1 {
                self.traps[1] = self.traps[0];
            }
        } else if context.fade.has_switched {
            self.traps.clear_lanes(Mask::ALL);
        }
    }

    /// The lanes that are faded in before the filters, and so not in the amplifier.
    #[inline(always)]
    pub fn fades_in(&self, fade: &Fade) -> Mask<I> {
        self.is_restarted & Mask::splat(fade.follows_switch)
    }
}

/// An empty filter would ring if it met its input in the middle of a wave.
#[inline(always)]
fn ease_in<I: Isa>(lanes: Mask<I>, [from, to]: [Unit; 2], signal: &mut [Block<I>]) {
    for block in signal {
        for (sample, value) in block.iter_mut().enumerate() {
            *value = lanes.select(value.scale(from.lerp(to, share_done(sample))), *value);
        }
    }
}
