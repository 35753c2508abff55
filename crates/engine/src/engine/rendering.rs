//! One block of the current sound and, during a crossfade, of the one before.

use super::{Engine, LATENCY, Layer, SILENCE};
use crate::clock::Clock;
use crate::crossfade::{Change, Crossfade, Fade};
use crate::output::{Blend, OutputControls, Unlimited};
use crate::ramps::Time;
use crate::sums::Sums;
use crate::tables::Tables;
use crate::voice::BlockContext;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::ONE;
use octavolt_patch::ParamId;

impl Layer {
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

impl Engine {
    /// Apart from its caller, which runs for every stretch between two events.
    #[inline(never)]
    pub(super) fn render_block(&mut self) {
        self.follow_changes();
        self.move_controls();

        let has_voices = self.manager.has_voices();
        let has_sound = has_voices || !self.output.is_silent();
        if has_sound || self.crossfade.is_some() {
            self.render_sound();
        } else {
            self.ready = SILENCE;
            if self.manager.is_idle() {
                self.forget_note_modulation();
            }
        }
        self.had_voices = has_voices;
        self.had_sound = has_sound || self.crossfade.is_some_and(|fade| fade.change == Change::Switch);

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

    fn move_controls(&mut self) {
        let Layer { controls, shared, .. } = &mut self.current;
        // The ramps are read for the start of the block as it is heard, so nothing changes early.
        // What is not being heard needs no ramp.
        let can_jump = |id: ParamId| !self.had_sound || (!self.had_voices && id.spec().is_per_voice());
        controls.update(self.now - LATENCY as Time, can_jump);
        let has_past = self.had_sound && !self.crossfade.is_some_and(|fade| fade.incoming().has_switched);
        shared.follow_notes(controls, self.manager.attacks());
        shared.read_modulators(controls, has_past.then_some(&self.tables), self.manager.voices());
        shared.follow_controllers(self.manager.latest_controllers(), self.had_sound.then_some(self.tables.smoothing));
        shared.advance(controls, &self.tables, &self.clock, BLOCK);
        if self.crossfade.is_some() {
            // The knobs of the outgoing layer stay where they were.
            let Layer { controls, shared, .. } = &mut self.outgoing;
            shared.read_modulators(controls, Some(&self.tables), self.manager.voices());
            shared.coast(controls, &self.tables);
        }
    }

    fn render_sound(&mut self) {
        let mut sums = Sums::default();
        let mut has_voices = self.manager.has_voices();
        if has_voices {
            let fade = self.crossfade.map_or(Fade::NONE, |fade| fade.incoming());
            self.manager.render(&self.current.for_voices(&self.tables, fade), &mut sums);
        }
        let mut old_sound = None;
        let mut blend = None;
        match self.crossfade {
            None => {}
            Some(fade) if fade.change == Change::Sound => old_sound = Some(self.render_old_sound(fade)),
            Some(fade) => {
                has_voices |= self.manager.voices().has_outgoing();
                self.render_outgoing_voices(fade, &mut sums);
                let Layer { controls, shared, .. } = &self.outgoing;
                blend = Some(Blend { controls, shared, share: fade.outgoing().shares[1] });
            }
        }
        let controls = self.current.for_output(&self.clock, blend);
        if !self.had_sound {
            self.output.snap(&controls);
        }
        self.output.process(has_voices.then_some(&sums), old_sound.as_ref(), &controls, &mut self.ready);
    }

    fn render_outgoing_voices(&mut self, fade: Crossfade, sums: &mut Sums) {
        let context = self.outgoing.for_voices(&self.tables, fade.outgoing());
        self.manager.voices_mut().render_outgoing(&context, sums);
    }

    fn render_old_sound(&mut self, fade: Crossfade) -> Unlimited {
        let mut sums = Sums::default();
        self.render_outgoing_voices(fade, &mut sums);
        let voices = self.manager.voices().has_outgoing().then_some(&sums);
        let controls = self.outgoing.for_output(&self.clock, None);
        self.outgoing_output.fade_out(voices, fade.shares().map(|share| ONE - share), &controls)
    }

    /// Ends the coming block here, with what the effects still hold.
    pub(super) fn restart_grid(&mut self) {
        let length = std::mem::take(&mut self.sample);
        let mut tail = SILENCE;
        if self.had_sound {
            self.output.ring_on(length, &self.current.for_output(&self.clock, None), &mut tail);
        }
        for (ready, tail) in self.ready.iter_mut().zip(&tail) {
            ready[..length].copy_from_slice(&tail[..length]);
            ready.rotate_left(length);
        }
        self.current.shared.advance(&self.current.controls, &self.tables, &self.clock, length);
    }
}
