//! Sixteen voices side by side: generators, filter and amplifier.

use super::amplifier::Amplifier;
use super::context::BlockContext;
use super::filtering::Filtering;
use super::generators::{self, Generators};
use super::interface::{EnvelopeStatus, LfoStatus, NoteControl, Stage, VoiceStatus};
use super::knobs::{Knobs, Offsets};
use super::modulators::Modulators;
use super::note_modulation::NoteOffsets;
use crate::patch::table::*;
use octavolt_dsp::adsr::{Adsr, Levels, Motion};
use octavolt_dsp::blep::BUS_DELAY;
use octavolt_dsp::block::{BLOCK, Block};
use octavolt_dsp::fixed::*;
use octavolt_dsp::osc::Notes;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, Mask, V};

per_voice! {
    /// Working memory that all groups share.
    pub struct Scratch<I> {
        offsets: Offsets<I>,
        generators: generators::Scratch<I>,
        envelope: Levels<I>,
        signal: [Block<I>; 2],
    }

    /// A voice is one lane of every field.
    pub struct VoiceGroup<I> {
        pub active: Mask<I>,
        /// Set until the voice's first block is over.
        fresh: Mask<I>,
        /// Samples until the voice is first heard.
        wait: V<I>,
        pub modulators: Modulators<I>,
        generators: Generators<I>,
        filtering: Filtering<I>,
        amplifier: Amplifier<I>,
    }
}

impl<I: Isa> VoiceGroup<I> {
    /// Makes a lane a new voice that starts at this sample of the coming block.
    pub fn start(&mut self, lane: usize, sample: usize, seed: i32, pan: Unit) {
        // The generators are most of a voice, so they wait for the next block, which clears all the
        // fresh lanes in one pass.
        let Self { active, fresh, wait, modulators, generators: _, filtering, amplifier } = self;
        active.set(lane, true);
        fresh.set(lane, true);
        wait[lane] = (sample + BUS_DELAY) as i32;
        modulators.clear_lane(lane);
        modulators.seed[lane] = seed;
        filtering.clear_lane(lane);
        amplifier.clear_lane(lane);
        amplifier.spread_pan[lane] = pan;
    }

    /// Adds one block to `sums`.
    #[inline(always)]
    pub fn render(
        &mut self,
        context: &BlockContext,
        note_offsets: &mut NoteOffsets<I>,
        scratch: &mut Scratch<I>,
        sums: &mut [[Wide; BLOCK]; 2],
    ) {
        if self.fresh.any() {
            self.generators.clear_lanes(self.fresh);
        }
        let Scratch { offsets, generators, envelope, signal } = scratch;
        let mut knobs = Knobs::new(context.controls, offsets);
        let envelope_motion = self.modulators.run(context, self.fresh, note_offsets, &mut knobs, envelope);

        let pitch = self.played_pitch(&knobs);
        let input = generators::Input {
            context,
            knobs: &knobs,
            modulators: &self.modulators,
            notes: Notes { active: self.active, fresh: self.fresh, start: self.wait - BUS_DELAY as i32 },
            pitch: pitch + self.modulators.vibrato_interval(&knobs),
        };
        let signal = self.generators.render(&input, generators, signal);
        if self.wait.any() {
            for block in &mut *signal {
                for (sample, value) in block.iter_mut().enumerate() {
                    *value = self.wait.lt(sample as i32 + 1).keep(*value);
                }
            }
        }

        // Until a voice is heard its controls have no past to ramp from.
        let unheard = self.fresh | self.wait.gt(0);
        self.filtering.drive(&knobs, unheard, signal);
        self.filtering.filter(&input, pitch, unheard, signal);
        let envelope = (envelope_motion == Motion::Moving).then_some(&*envelope);
        I::enter(
            #[inline(always)]
            || self.amplifier.process(&input, envelope, unheard, signal, sums),
        );

        self.fresh = Mask::NONE;
        self.wait = (self.wait - BLOCK as i32).max(0);
    }

    /// The key's pitch with glide, bend and transposition, but no vibrato.
    #[inline(always)]
    fn played_pitch(&self, knobs: &Knobs<I>) -> Volts<V<I>> {
        let mut pitch = self.modulators.pitch + self.modulators.control(NoteControl::Pitch);
        if knobs.leaves(Voice::Transpose, HALF) || knobs.leaves(Voice::Tune, HALF) {
            pitch += knobs.interval(Voice::Transpose, TRANSPOSE_SEMITONES) + knobs.interval(Voice::Tune, 1);
        }
        pitch
    }

    /// The voices that have fallen silent for good.
    #[inline(always)]
    pub fn ended(&self) -> Mask<I> {
        self.active & self.modulators.amp_envelope().is_silent() & self.modulators.gate.open.eq(0)
    }

    pub fn status(&self, lane: usize) -> VoiceStatus {
        let modulators = &self.modulators;
        let envelope_status = |envelope: &Adsr<I>| {
            let stage = if envelope.attacking.holds_in(lane) {
                Stage::ATTACK
            } else if envelope.decaying.holds_in(lane) {
                Stage::DECAY
            } else {
                Stage::RELEASE
            };
            EnvelopeStatus { stage, progress: envelope.progress[lane] }
        };
        VoiceStatus {
            pitch: modulators.pitch[lane],
            cutoff: self.filtering.cutoff[lane],
            sources: modulators.sources.each_ref().map(|source| source[lane]),
            envelopes: modulators.envelopes.each_ref().map(envelope_status),
            lfos: modulators.lfos.each_ref().map(|lfo| LfoStatus { cycle: lfo.cycle[lane], phase: lfo.phase[lane] }),
        }
    }
}
