//! One block of the current sound and, during a crossfade, of the one before.

use super::effects::{Blend, OutputControls};
use super::{CrossfadeSide, Part};
use crate::bus::{BusInput, LATENCY};
use crate::clock::Clock;
use crate::crossfade::{Change, Fade};
use crate::ramps::Time;
use crate::sums::Sums;
use crate::tables::Tables;
use crate::voice::BlockContext;
use arrayvec::ArrayVec;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::ONE;
use octavolt_patch::ParamId;

impl CrossfadeSide {
    fn for_voices<'a>(&'a self, tables: &'a Tables, fade: Fade) -> BlockContext<'a> {
        BlockContext {
            tables,
            controls: &self.controls,
            plan: &self.plan,
            waves: &self.waves,
            lfos: &self.shared.lfos,
            drawings: &self.shared.drawings,
            fade,
        }
    }

    fn for_output<'a>(&'a self, clock: &'a Clock, blend: Option<Blend<'a>>) -> OutputControls<'a> {
        OutputControls { controls: &self.controls, shared: &self.shared, clock, blend }
    }
}

impl Part {
    /// Renders one block. The bus gets no input in silence, and two while the previous patch fades out.
    pub(crate) fn render(&mut self, clock: &Clock) -> ArrayVec<BusInput<'_>, 2> {
        self.follow_changes(clock);
        self.move_controls(clock);

        let (has_voices, was_silent) = (self.manager.has_voices(), !self.had_sound);
        let has_sound = has_voices || !self.output.is_silent();
        self.had_voices = has_voices;
        self.had_sound = has_sound || self.crossfade.is_some_and(|fade| fade.change == Change::Switch);
        if has_sound || self.crossfade.is_some() {
            return self.render_sound(clock, was_silent);
        }
        if self.manager.is_idle() {
            self.forget_note_modulation();
        }
        ArrayVec::new()
    }

    /// Moves the crossfade on, once the bus has read the block.
    pub(crate) fn finish_block(&mut self) {
        if let Some(fade) = self.crossfade {
            self.crossfade = fade.next_block();
            if self.crossfade.is_none() {
                self.end_crossfade();
            }
        }
        if self.next.is_some() {
            self.take_next_sound();
        }
    }

    fn move_controls(&mut self, clock: &Clock) {
        let CrossfadeSide { controls, shared, .. } = &mut self.current;
        // The ramps are read for the start of the block as it is heard, so nothing changes early.
        // What is not being heard needs no ramp.
        let can_jump = |id: ParamId| !self.had_sound || (!self.had_voices && id.spec().is_per_voice());
        controls.update(self.now - LATENCY as Time, can_jump);
        let has_past = self.had_sound && !self.crossfade.is_some_and(|fade| fade.incoming().has_switched);
        shared.follow_notes(controls, self.manager.attacks());
        shared.read_modulators(controls, has_past.then_some(&*self.tables), self.manager.voices());
        shared.follow_controllers(self.manager.latest_controllers(), self.had_sound.then_some(self.tables.smoothing));
        shared.advance(controls, &self.tables, clock, BLOCK);
        if self.crossfade.is_some() {
            // The knobs of the outgoing layer stay where they were.
            let CrossfadeSide { controls, shared, .. } = &mut self.outgoing;
            shared.read_modulators(controls, Some(&self.tables), self.manager.voices());
            shared.coast(controls, &self.tables);
        }
    }

    fn render_sound(&mut self, clock: &Clock, was_silent: bool) -> ArrayVec<BusInput<'_>, 2> {
        let (mut sums, mut inputs, mut blend) = (Sums::default(), ArrayVec::new(), None);
        let mut has_voices = self.manager.has_voices();
        if has_voices {
            let fade = self.crossfade.map_or(Fade::NONE, |fade| fade.incoming());
            self.manager.render(&self.current.for_voices(&self.tables, fade), &mut sums);
        }
        if let Some(fade) = self.crossfade {
            let (context, voices) =
                (self.outgoing.for_voices(&self.tables, fade.outgoing()), self.manager.voices_mut());
            if fade.change == Change::Sound {
                // The previous patch keeps its own effects, and fades out after them.
                let mut sums = Sums::default();
                voices.render_outgoing(&context, &mut sums);
                let controls = self.outgoing.for_output(clock, None);
                let input = self.outgoing_output.process(voices.has_outgoing().then_some(&sums), &controls);
                inputs.push(BusInput { fade: Some(fade.shares().map(|share| ONE - share)), ..input });
            } else {
                has_voices |= voices.has_outgoing();
                voices.render_outgoing(&context, &mut sums);
                let CrossfadeSide { controls, shared, .. } = &self.outgoing;
                blend = Some(Blend { controls, shared, share: fade.outgoing().shares[1] });
            }
        }
        let controls = self.current.for_output(clock, blend);
        if was_silent {
            self.output.snap(&controls);
        }
        inputs.push(self.output.process(has_voices.then_some(&sums), &controls));
        inputs
    }

    /// Ends the coming block after `length` samples, for a restart of the grid. Returns the effects' tails in them.
    pub(crate) fn render_short_block(&mut self, length: usize, clock: &Clock) -> Option<BusInput<'_>> {
        let tails = self.had_sound.then(|| self.output.ring_on(length, &self.current.for_output(clock, None)));
        self.current.shared.advance(&self.current.controls, &self.tables, clock, length);
        tails
    }
}
