//! A group renders up to sixteen voices, one per SIMD lane: modulators, generators, filters and amplifier.

use super::amplifier::{self, Amplifier};
use super::bus::VoiceBus;
use super::context::BlockContext;
use super::filtering::{DelayMemory, FilterContext, FilterSection};
use super::generators::{self, Generators};
use super::interface::{EnvelopeStatus, LfoStatus, NoteControl, NoteStart, Stage, VoiceId, VoiceStatus};
use super::modulators::Modulators;
use super::note_modulation::NoteOffsets;
use super::params::{Offsets, VoiceParams};
use crate::voice_sum::VoiceSum;
use octavolt_dsp::adsr::Adsr;
use octavolt_dsp::blep::BLEP_DELAY;
use octavolt_dsp::block::{BLOCK, Block};
use octavolt_dsp::filter::CutoffFm;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::Lfo;
use octavolt_dsp::osc::Notes;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::table::*;

per_voice! {
    /// Working memory that all groups share.
    pub struct Scratch<I> {
        offsets: Offsets<I>,
        generators: generators::Scratch<I>,
        amplifier: amplifier::Scratch<I>,
        signals: [[Block<I>; 2]; FILTERS],
        cutoff_fm: CutoffFm<I>,
    }

    /// The state of a group. A voice is one lane of every field.
    pub struct VoiceGroup<I> {
        /// Each lane's [`VoiceId`].
        id: V<I>,
        pub notes: Notes<I>,
        pub modulators: Modulators<I>,
        generators: Generators<I>,
        filters: FilterSection<I>,
        pub amplifier: Amplifier<I>,
    }
}

impl<I: Isa> VoiceGroup<I> {
    /// Starts a new voice in a lane, at this sample of the coming block.
    pub fn start(&mut self, lane: usize, voice: VoiceId, sample: usize, note: NoteStart, seed: i32, pan: Unit) {
        // The generators are most of a voice's state, so `render` clears them, for all new lanes in one pass.
        let Self { id, notes, modulators, generators: _, filters, amplifier } = self;
        id[lane] = voice.index() as i32;
        notes.clear_lane(lane);
        notes.active.set(lane, true);
        notes.fresh.set(lane, true);
        modulators.clear_lane(lane);
        modulators.seed[lane] = seed;
        modulators.voice_card[lane] = note.voice_card.into();
        modulators.set_note(lane, note);
        modulators.gate.open_at(lane, BLEP_DELAY);
        filters.clear_lane(lane);
        amplifier.clear_lane(lane);
        amplifier.onset_delay[lane] = sample as i32;
        amplifier.spread_pan[lane] = pan;
        amplifier.gate.open_at(lane, sample + BLEP_DELAY);
    }

    /// Converts a sample index from the engine's block grid to the voice's own. A sample in a block that the voice has
    /// already rendered maps to the start of its next block.
    fn local_sample(&self, lane: usize, sample: usize) -> usize {
        sample.saturating_sub(self.amplifier.onset_delay[lane] as usize)
    }

    pub fn change_note(&mut self, lane: usize, sample: usize, note: NoteStart) {
        self.modulators.set_note(lane, note);
        self.notes.change_key(lane, self.local_sample(lane, sample));
    }

    /// Retriggers the envelopes. The amp envelope waits for the oscillators' BLEP delay. The others do not, because
    /// they modulate the pitch, which comes before that delay.
    pub fn retrigger(&mut self, lane: usize, sample: usize) {
        let local_sample = self.local_sample(lane, sample);
        self.modulators.gate.open_at(lane, local_sample);
        self.notes.change_key(lane, local_sample);
        self.amplifier.gate.open_at(lane, sample + BLEP_DELAY);
    }

    /// Releases the envelopes. The modulators' gate closes a block later, which leaves room for any onset delay.
    pub fn release(&mut self, lane: usize, sample: usize) {
        let local_sample = self.local_sample(lane, sample + BLOCK);
        self.modulators.gate.close_at(lane, local_sample);
        self.amplifier.gate.close_at(lane, sample + BLEP_DELAY);
    }

    pub fn fade(&mut self, lane: usize, sample: usize) {
        self.amplifier.gate.fade_at(lane, sample + BLEP_DELAY);
    }

    /// Copies the voices that have sounded into `copy`, where they continue unchanged, and mutes the originals so that
    /// they can fade in. Returns one bit for each copied lane.
    #[inline(always)]
    pub fn copy_to_outgoing(&mut self, copy: &mut Self) -> u16 {
        let sounding = self.notes.active & !self.notes.fresh;
        self.amplifier.is_fading = sounding;
        if sounding.any() {
            copy.rows().copy_from_slice(self.rows());
            copy.modulators.freeze_controllers();
            self.amplifier.mute();
        }
        copy.notes.active = sounding;
        sounding.bits()
    }

    /// Adds one block to `sum`.
    #[inline(always)]
    pub fn render(
        &mut self,
        context: &BlockContext,
        note_offsets: &mut NoteOffsets<I>,
        delays: &mut DelayMemory,
        scratch: &mut Scratch<I>,
        sum: &mut VoiceSum,
    ) {
        let fresh = self.notes.fresh;
        if fresh.any() {
            self.generators.clear_lanes(fresh);
        }
        let Scratch { offsets, generators, amplifier, signals, cutoff_fm } = scratch;
        let mut params = VoiceParams::new(context.controls, offsets);
        self.modulators.run(context, &self.notes, note_offsets, &mut params);
        if fresh.any() {
            let attack = params.lookup(Env::Attack.of(AMP_ENVELOPE), &context.tables.per_sample.linear);
            self.notes.onset.start(fresh, context.tables.oscillators.dc_blocker, attack);
        }

        let pitch = self.played_pitch(&params);
        let input = generators::VoiceInput {
            context,
            params: &params,
            modulators: &self.modulators,
            notes: &self.notes,
            pitch: pitch + self.modulators.vibrato_interval(&params),
        };
        let mut buses = signals.each_mut().map(VoiceBus::mono);
        self.generators.render(&input, generators, &mut buses);
        let modulators = std::array::from_fn(|n| Some(generators.signal(context.plan.filters.slots[n].modulator?)));
        let mut shared = FilterContext { delays, cutoff_fm, voices: self.id };
        self.filters.process(&input, pitch, modulators, &mut shared, &mut buses);
        let signal = buses[0].channels();
        self.filters.remove_dc(&input, &self.generators, signal);
        I::enter(
            #[inline(always)]
            || self.amplifier.process(&input, self.filters.fades_in(&context.fade), amplifier, signal, sum),
        );
        self.notes.advance();
    }

    /// Returns the key's pitch with glide, pitch bend and transposition, but without vibrato.
    #[inline(always)]
    fn played_pitch(&self, params: &VoiceParams<I>) -> Volts<V<I>> {
        let mut pitch = self.modulators.pitch + self.modulators.control(NoteControl::Pitch);
        if params.may_differ(Voice::Transpose, HALF) || params.may_differ(Voice::Tune, HALF) {
            pitch += params.interval(Voice::Transpose, TRANSPOSE_SEMITONES) + params.interval(Voice::Tune, 1);
        }
        pitch
    }

    /// Returns the lanes whose amp envelope has finished, with no retrigger pending.
    #[inline(always)]
    pub fn ended(&self) -> Mask<I> {
        self.notes.active & self.amplifier.envelope.is_silent() & self.amplifier.gate.open.eq(0)
    }

    pub fn status(&self, lane: usize) -> VoiceStatus {
        let modulators = &self.modulators;
        let envelope_status = |envelope: &Adsr<I>| {
            let stage = if envelope.attacking.is_set(lane) {
                Stage::ATTACK
            } else if envelope.decaying.is_set(lane) {
                Stage::DECAY
            } else {
                Stage::RELEASE
            };
            EnvelopeStatus { stage, progress: envelope.progress[lane] }
        };
        let lfo_status = |lfo: &Lfo<I>| LfoStatus { cycle: lfo.cycle[lane], phase: lfo.phase[lane] };
        VoiceStatus {
            cutoffs: self.filters.slots.each_ref().map(|slot| slot.current.cutoff[lane]),
            sources: modulators.sources.each_ref().map(|source| source[lane]),
            envelopes: modulators.envelopes.each_ref().map(|envelope| envelope_status(&envelope.adsr)),
            lfos: modulators.lfos.each_ref().map(|lfo| lfo_status(&lfo.position)),
        }
    }
}
