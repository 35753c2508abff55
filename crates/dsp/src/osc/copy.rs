//! The state of one unison copy, and the sync master's phases that it may follow.

use super::catalogue::ModelState;
use super::phase::{Accumulator, Phases};
use super::tables::Tables;
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, Mask, V};
use crate::volts::StepCache;

per_voice! {
    /// One block of the phase that resets a synced oscillator.
    pub struct SyncMaster<I> {
        pub(super) has_fm: Mask<I>,
        pub(super) phases: Phases<I>,
        pub(super) volts: Volts<V<I>>,
    }

    pub struct UnisonCopy<I> {
        pub accumulator: Accumulator<I>,
        pub step: StepCache<I>,
        /// The phase by which this copy's detuned master leads the real master.
        master_lead: Phase<V<I>>,
        pub state: ModelState<I>,
    }
}

impl<I: Isa> UnisonCopy<I> {
    /// Writes the phases of a master that is detuned with this copy, so synced copies still beat. Returns its step.
    #[inline(always)]
    pub fn detune_master(
        &mut self,
        tables: &Tables,
        master: &SyncMaster<I>,
        detune: Volts<V<I>>,
        out: &mut Phases<I>,
    ) -> Step<V<I>> {
        let step = tables.steps.step(master.volts + detune);
        let extra_step = step - tables.steps.step(master.volts);
        out[0] = master.phases[0].wrapping_add(self.master_lead);
        for (out, phase) in out[1..].iter_mut().zip(&master.phases[1..]) {
            self.master_lead = self.master_lead.wrapping_add(extra_step);
            *out = phase.wrapping_add(self.master_lead);
        }
        step
    }
}
