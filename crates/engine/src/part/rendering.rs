//! The part renders one block of the current side and, during a crossfade, one of the outgoing side.

use super::effects::{EffectControls, OutgoingControls};
use super::{CrossfadeSide, Part};
use crate::bus::{BusInput, LATENCY};
use crate::clock::Clock;
use crate::crossfade::{Change, Fade};
use crate::ramps::Time;
use crate::tables::Tables;
use crate::voice::BlockContext;
use crate::voice_sum::VoiceSum;
use arrayvec::ArrayVec;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::ONE;
use octavolt_patch::ParamId;

impl CrossfadeSide {
    fn block_context<'a>(&'a self, tables: &'a Tables, fade: Fade) -> BlockContext<'a> {
        BlockContext {
            tables,
            controls: &self.controls,
            plan: &self.plan,
            waves: &self.waves,
            lfos: &self.global.lfos,
            shapes: &self.global.shapes,
            fade,
        }
    }

    fn effect_controls<'a>(&'a self, clock: &'a Clock, outgoing: Option<OutgoingControls<'a>>) -> EffectControls<'a> {
        EffectControls { controls: &self.controls, global: &self.global, clock, outgoing }
    }
}

impl Part {
    /// Renders one block. The bus gets no input in silence, and two while the previous patch fades out.
    pub(crate) fn render(&mut self, clock: &Clock) -> ArrayVec<BusInput<'_>, 2> {
        self.apply_changes(clock);
        self.advance_controls(clock);

        let (has_voices, was_silent) = (self.manager.has_voices(), !self.was_sounding);
        let is_sounding = has_voices || !self.effects.is_silent();
        self.had_voices = has_voices;
        self.was_sounding = is_sounding || self.crossfade.is_some_and(|fade| fade.change == Change::Discrete);
        if is_sounding || self.crossfade.is_some() {
            return self.render_audio(clock, was_silent);
        }
        if self.manager.is_idle() {
            self.clear_note_modulation();
        }
        ArrayVec::new()
    }

    /// Advances the crossfade. Call it after the bus has read the block.
    pub(crate) fn finish_block(&mut self) {
        if let Some(fade) = self.crossfade {
            self.crossfade = fade.next_block();
            if self.crossfade.is_none() {
                self.end_crossfade();
            }
        }
        if self.pending.is_some() {
            self.load_pending();
        }
    }

    fn advance_controls(&mut self, clock: &Clock) {
        let CrossfadeSide { controls, global, .. } = &mut self.current;
        // The ramps are evaluated at the time when the block starts to be heard, so that nothing changes early. A
        // parameter that is not being heard needs no ramp.
        let can_jump = |id: ParamId| !self.was_sounding || (!self.had_voices && id.spec().is_per_voice());
        controls.update(self.now - LATENCY as Time, can_jump);
        let has_history = self.was_sounding && !self.crossfade.is_some_and(|fade| fade.incoming().just_changed);
        global.retrigger_one_shots(controls, self.manager.trigger_count());
        global.read_modulators(controls, has_history.then_some(&*self.tables), self.manager.voices());
        global
            .smooth_controllers(self.manager.latest_controllers(), self.was_sounding.then_some(self.tables.smoothing));
        global.advance(controls, &self.tables, clock, BLOCK);
        if self.crossfade.is_some() {
            // The outgoing side's parameters stay frozen, but its LFOs keep running.
            let CrossfadeSide { controls, global, .. } = &mut self.outgoing;
            global.read_modulators(controls, Some(&self.tables), self.manager.voices());
            global.freewheel(controls, &self.tables);
        }
    }

    fn render_audio(&mut self, clock: &Clock, was_silent: bool) -> ArrayVec<BusInput<'_>, 2> {
        let (mut sum, mut inputs, mut outgoing) = (VoiceSum::default(), ArrayVec::new(), None);
        let mut has_voices = self.manager.has_voices();
        if has_voices {
            let fade = self.crossfade.map_or(Fade::NONE, |fade| fade.incoming());
            self.manager.render(&self.current.block_context(&self.tables, fade), &mut sum);
        }
        if let Some(fade) = self.crossfade {
            let (context, voices) =
                (self.outgoing.block_context(&self.tables, fade.outgoing()), self.manager.voices_mut());
            if fade.change == Change::Patch {
                // The previous patch keeps its own effects, and fades out after them.
                let mut sum = VoiceSum::default();
                voices.render_outgoing(&context, &mut sum);
                let controls = self.outgoing.effect_controls(clock, None);
                let input = self.outgoing_effects.process(voices.has_outgoing().then_some(&sum), &controls);
                inputs.push(BusInput { fade: Some(fade.gains().map(|gain| ONE - gain)), ..input });
            } else {
                has_voices |= voices.has_outgoing();
                voices.render_outgoing(&context, &mut sum);
                let CrossfadeSide { controls, global, .. } = &self.outgoing;
                outgoing = Some(OutgoingControls { controls, global, weight: fade.outgoing().gains[1] });
            }
        }
        let controls = self.current.effect_controls(clock, outgoing);
        if was_silent {
            self.effects.snap(&controls);
        }
        inputs.push(self.effects.process(has_voices.then_some(&sum), &controls));
        inputs
    }

    /// Ends the coming block after `length` samples, for a restart of the grid. Returns the effects' tails in them.
    pub(crate) fn render_short_block(&mut self, length: usize, clock: &Clock) -> Option<BusInput<'_>> {
        let tails =
            self.was_sounding.then(|| self.effects.process_tail(length, &self.current.effect_controls(clock, None)));
        self.current.global.advance(&self.current.controls, &self.tables, clock, length);
        tails
    }
}
