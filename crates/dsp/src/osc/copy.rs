//! One copy of an oscillator's unison.

use super::catalogue::ModelState;
use super::phase::{Accumulator, Phases};
use super::tables::Tables;
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, Mask, V};
use crate::volts::StepCache;

per_voice! {
    /// The cycle that a follower is reset by.
    pub struct SyncMaster<I> {
        /// Whether it has FM.
        pub(super) is_bent: Mask<I>,
        pub(super) phases: Phases<I>,
        pub(super) volts: Volts<V<I>>,
    }

    pub struct UnisonCopy<I> {
        pub accumulator: Accumulator<I>,
        pub step: StepCache<I>,
        /// How far this copy's own master, detuned with it, is ahead of the real one.
        master_lead: Phase<V<I>>,
        pub state: ModelState<I>,
    }
}

impl<I: Isa> UnisonCopy<I> {
    /// Gives the copy a master that is detuned as it is, so that synced copies still beat.
    /// Returns that master's step.
    #[inline(always)]
    pub fn detune_master(
        &mut self,
        tables: &Tables,
        master: &SyncMaster<I>,
        detune: Volts<V<I>>,
        out: &mut Phases<I>,
    ) -> Step<V<I>> {
        let step = tables.steps.step(master.volts + detune);
        let gain = step - tables.steps.step(master.volts);
        out[0] = master.phases[0].wrapping_add(self.master_lead);
        for (out, phase) in out[1..].iter_mut().zip(&master.phases[1..]) {
            self.master_lead = self.master_lead.wrapping_add(gain);
            *out = phase.wrapping_add(self.master_lead);
        }
        step
    }
}
