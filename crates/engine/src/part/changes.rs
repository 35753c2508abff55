//! These methods apply changes to the part. A continuous parameter ramps, and all else goes through a crossfade.
//!
//! One crossfade runs at a time. A change that arrives during it waits for the next one.

use super::{Part, PartPatch};
use crate::clock::Clock;
use crate::notes::TuningMaster;
use crate::voice::RenderPlan;
use crate::{discrete, tail};
use octavolt_patch::{Assets, KeyPitches, ParamId, Params, Waves};

/// Returns whether a parameter says how to read MIDI. The next message depends on it, so it cannot wait for a fade.
fn is_immediate(id: ParamId) -> bool {
    id.is_setup() && !id.spec().is_ramped()
}

impl Part {
    /// Sets a parameter to a new value.
    pub fn set(&mut self, id: ParamId, value: i32) {
        if value != self.target.values.get(id) {
            self.manager.parameter_edited(id);
        }
        self.apply_value(id, value);
    }

    fn apply_value(&mut self, id: ParamId, value: i32) {
        self.cached_tail.take_if(|_| tail::depends_on(id));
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

    /// Sets a parameter that the host's global modulation has moved from `unmodulated` to `value`. In a note that
    /// has modulation of its own, that modulation replaces the difference.
    pub fn set_modulated(&mut self, id: ParamId, value: i32, unmodulated: i32) {
        self.set(id, value);
        if id.spec().is_per_voice() {
            let range = &id.spec().range;
            let offset = range.normalize_fixed(value) - range.normalize_fixed(unmodulated);
            self.current.controls.set_host_offset(id, offset, self.now);
        }
    }

    /// Replaces the tuning and the waves of the patch that is playing. The engine shares ownership of the waves, so
    /// another thread must hold them for longer, or the audio thread would free them.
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

    /// Retunes the sounding notes to the tuning master's current pitches.
    pub fn follow_tuning_master(&mut self) {
        self.manager.poll_master(&self.target.values.setup);
    }

    /// Loads a whole patch. The previous patch fades out, and the held keys sound in the new one. The waves are shared
    /// as in [`Self::set_assets`].
    pub fn load(&mut self, values: &Params, assets: &Assets) {
        self.load_tuned(values, assets, assets.tuning.pitches());
    }

    /// Loads a patch as [`Self::load`] does, but with `pitches` in place of the tuning in `assets`.
    pub fn load_tuned(&mut self, values: &Params, assets: &Assets, pitches: &KeyPitches) {
        let patch = PartPatch { values: values.clone(), waves: Waves::of(assets), pitches: *pitches };
        self.cached_tail = None;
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

    /// Starts a crossfade if there is a change that a ramp cannot make. Call it before each block.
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

    /// Returns whether a synced LFO is about to jump audibly. Silence is excluded, because a crossfade counts as sound,
    /// and one could otherwise lead to the next for ever.
    fn has_lfo_jump(&self, clock: &Clock) -> bool {
        self.current.global.will_jump(&self.current.controls, clock)
            && (self.manager.has_voices() || !self.effects.is_silent())
    }

    fn has_discrete_change(&mut self) -> bool {
        std::mem::take(&mut self.may_need_fade)
            && (self.current.waves != self.target.waves
                || self.current.controls.needs_crossfade_to(&self.target.values))
    }

    /// Sets every parameter and wave of the current side to its target, without ramps.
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

    /// Clears the list of parameters with per-note modulation. Call it when no note is left.
    pub(super) fn clear_note_modulation(&mut self) {
        self.may_need_fade |= !self.current.controls.note_mods().is_empty();
        self.current.controls.clear_note_modulation();
    }
}
