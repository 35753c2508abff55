//! How each change reaches the sound: a knob ramps, and all else goes through a crossfade.
//!
//! One crossfade runs at a time. What comes during it waits for the next.

use super::{Part, Patch};
use crate::clock::Clock;
use crate::notes::TuningMaster;
use crate::voice::RenderPlan;
use crate::{discrete, tail};
use octavolt_patch::{Assets, KeyPitches, ParamId, Params, Waves};

/// What says how to read MIDI cannot wait for a crossfade, since the next message depends on it.
fn is_immediate(id: ParamId) -> bool {
    id.is_setup() && !id.spec().is_ramped()
}

impl Part {
    pub fn set(&mut self, id: ParamId, value: i32) {
        if value != self.target.values.get(id) {
            self.manager.parameter_edited(id);
        }
        self.apply_value(id, value);
    }

    fn apply_value(&mut self, id: ParamId, value: i32) {
        self.tail_seconds.take_if(|_| tail::depends_on(id));
        if let Some(next) = &mut self.pending {
            next.values.set(id, value);
            if !is_immediate(id) {
                return;
            }
        }
        let before = self.target.values.get(id);
        self.target.values.set(id, value);
        let value = self.target.values.get(id);
        if value == before {
            return;
        }
        if id.spec().is_ramped() {
            self.current.controls.ramp_to(id, value, self.now);
        }
        self.may_need_fade |= discrete::may_be_discrete(id, before, value);
        self.manager.parameter_changed(id, &self.target.values);
    }

    /// Sets a knob that the host's modulation has moved from `unmodulated` to `value`. A note with
    /// modulation of its own has that in its place.
    pub fn set_modulated(&mut self, id: ParamId, value: i32, unmodulated: i32) {
        self.set(id, value);
        if id.spec().is_per_voice() {
            let range = &id.spec().range;
            let offset = range.normalize_fixed(value) - range.normalize_fixed(unmodulated);
            self.current.controls.set_host_offset(id, offset, self.now);
        }
    }

    /// Takes another tuning or other waves into the sound that is playing.
    ///
    /// The engine shares the waves. On an audio thread, someone else must hold them for longer.
    pub fn set_assets(&mut self, assets: &Assets) {
        let patch = self.pending.as_mut().unwrap_or(&mut self.target);
        patch.waves = Waves::of(assets);
        patch.pitches = *assets.tuning.pitches();
        self.manager.set_scale(&self.target.pitches, &self.target.values.setup);
        self.may_need_fade = true;
    }

    pub fn set_tuning_master(&mut self, master: Box<dyn TuningMaster>) {
        self.manager.set_master(master);
    }

    /// Gives the sounding notes the pitches that the master has for them now.
    pub fn follow_tuning_master(&mut self) {
        self.manager.poll_master(&self.target.values.setup);
    }

    /// Changes the sound as a whole. The old one fades out, and the held keys sound in the new.
    /// It shares the waves as [`Self::set_assets`] does.
    pub fn load(&mut self, values: &Params, assets: &Assets) {
        self.load_tuned(values, assets, assets.tuning.pitches());
    }

    /// The same in a tuning other than the one among the assets.
    pub fn load_tuned(&mut self, values: &Params, assets: &Assets, pitches: &KeyPitches) {
        let patch = Patch { values: values.clone(), waves: Waves::of(assets), pitches: *pitches };
        self.tail_seconds = None;
        ParamId::SETUP.into_iter().filter(|&id| is_immediate(id)).for_each(|id| self.apply_value(id, values.get(id)));
        self.pending = (patch != self.target).then_some(patch);
        self.load_pending();
    }

    pub(super) fn load_pending(&mut self) {
        let Some(patch) = self.pending.take_if(|_| self.crossfade.is_none() || !self.was_sounding) else { return };
        if self.was_sounding {
            self.outgoing.copy_from(&self.current);
            std::mem::swap(&mut self.effects, &mut self.outgoing_effects);
            self.effects.clear();
            self.manager.voices_mut().move_to_outgoing();
            self.crossfade = Some(self.tables.patch_fade);
            self.had_voices = false;
            self.was_sounding = false;
        }
        let before = std::mem::replace(&mut self.target, patch);
        let values = &self.target.values;
        for id in ParamId::all().filter(|&id| values.get(id) != before.values.get(id)) {
            self.manager.parameter_changed(id, values);
        }
        self.manager.restart_voices(&self.target.pitches, &values.setup);
        self.jumps.reset();
        self.jump_to_target();
    }

    /// Before a block: starts a crossfade if something has changed that no ramp can carry.
    pub(super) fn apply_changes(&mut self, clock: &Clock) {
        let has_moved = self.manager.has_new_controls() || self.current.controls.is_ramping();
        self.manager.update_controls(&self.target.values.setup);
        if !self.was_sounding {
            if self.may_need_fade || self.current.controls.is_frozen {
                self.jump_to_target();
            }
            return;
        }
        if has_moved {
            let distances = self.manager.voices().jump_distances(&self.current.controls);
            self.current.controls.is_frozen |= self.jumps.detect(distances, self.now);
        }
        let has_jumped = self.current.controls.is_frozen;
        if self.crossfade.is_none() && (has_jumped || self.has_discrete_change() || self.has_lfo_jump(clock)) {
            self.outgoing.copy_from(&self.current);
            self.manager.voices_mut().copy_to_outgoing(&self.outgoing.plan);
            self.crossfade = Some(if has_jumped { self.tables.jump_fade } else { self.tables.discrete_fade });
            self.jump_to_target();
        }
    }

    /// A crossfade counts as sound, so in silence one could otherwise lead to the next for ever.
    fn has_lfo_jump(&self, clock: &Clock) -> bool {
        self.current.global.will_jump(&self.current.controls, clock)
            && (self.manager.has_voices() || !self.effects.is_silent())
    }

    fn has_discrete_change(&mut self) -> bool {
        std::mem::take(&mut self.may_need_fade)
            && (self.current.waves != self.target.waves
                || self.current.controls.needs_crossfade_to(&self.target.values))
    }

    /// Puts every knob and switch of the current layer where it is wanted, at once.
    fn jump_to_target(&mut self) {
        self.current.controls.jump_to(&self.target.values);
        self.current.plan = RenderPlan::new(&self.current.controls);
        self.current.waves.clone_from(&self.target.waves);
        self.may_need_fade = false;
    }

    pub(super) fn end_crossfade(&mut self) {
        self.crossfade = None;
        self.outgoing.waves = Waves::default();
        self.manager.voices_mut().drop_outgoing();
    }

    /// For when no note is left to carry such modulation.
    pub(super) fn clear_note_modulation(&mut self) {
        self.may_need_fade |= !self.current.controls.note_mods().is_empty();
        self.current.controls.clear_note_modulation();
    }
}
