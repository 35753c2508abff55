//! How each change reaches the sound: a knob ramps, and all else goes through a crossfade.
//!
//! One crossfade runs at a time. What comes during it waits for the next.

use super::{Part, Sound};
use crate::clock::Clock;
use crate::notes::TuningMaster;
use crate::voice::Plan;
use crate::{switches, tail};
use octavolt_patch::{Assets, KeyPitches, ParamId, Params, Waves};

/// What says how to read MIDI cannot wait for a crossfade, since the next message depends on it.
fn acts_at_once(id: ParamId) -> bool {
    id.is_setup() && !id.spec().is_ramped()
}

impl Part {
    pub fn set(&mut self, id: ParamId, value: i32) {
        if value != self.wanted.values.get(id) {
            self.manager.knob_turned(id);
        }
        self.take_value(id, value);
    }

    fn take_value(&mut self, id: ParamId, value: i32) {
        self.tail.take_if(|_| tail::depends_on(id));
        if let Some(next) = &mut self.next {
            next.values.set(id, value);
            if !acts_at_once(id) {
                return;
            }
        }
        let before = self.wanted.values.get(id);
        self.wanted.values.set(id, value);
        let value = self.wanted.values.get(id);
        if value == before {
            return;
        }
        if id.spec().is_ramped() {
            self.current.controls.turn(id, value, self.now);
        }
        self.may_switch |= switches::may_switch(id, before, value);
        self.manager.parameter_changed(id, &self.wanted.values);
    }

    /// Sets a knob that the host's modulation has moved from `unmodulated` to `value`. A note with
    /// modulation of its own has that in its place.
    pub fn set_modulated(&mut self, id: ParamId, value: i32, unmodulated: i32) {
        self.set(id, value);
        if id.spec().is_per_voice() {
            let kind = &id.spec().range;
            self.current.controls.set_host_offset(
                id,
                kind.normalize_fixed(value) - kind.normalize_fixed(unmodulated),
                self.now,
            );
        }
    }

    /// Takes another tuning or other waves into the sound that is playing.
    ///
    /// The engine shares the waves. On an audio thread, someone else must hold them for longer.
    pub fn set_assets(&mut self, assets: &Assets) {
        let sound = self.next.as_mut().unwrap_or(&mut self.wanted);
        sound.waves = Waves::of(assets);
        sound.pitches = *assets.tuning.pitches();
        self.manager.set_scale(&self.wanted.pitches, &self.wanted.values.setup);
        self.may_switch = true;
    }

    pub fn set_tuning_master(&mut self, master: Box<dyn TuningMaster>) {
        self.manager.set_master(master);
    }

    /// Gives the sounding notes the pitches that the master has for them now.
    pub fn follow_tuning_master(&mut self) {
        self.manager.follow_master(&self.wanted.values.setup);
    }

    /// Changes the sound as a whole. The old one fades out, and the held keys sound in the new.
    /// It shares the waves as [`Self::set_assets`] does.
    pub fn load(&mut self, values: &Params, assets: &Assets) {
        self.load_tuned(values, assets, assets.tuning.pitches());
    }

    /// The same in a tuning other than the one among the assets.
    pub fn load_tuned(&mut self, values: &Params, assets: &Assets, pitches: &KeyPitches) {
        let sound = Sound { values: values.clone(), waves: Waves::of(assets), pitches: *pitches };
        self.tail = None;
        ParamId::SETUP.into_iter().filter(|&id| acts_at_once(id)).for_each(|id| self.take_value(id, values.get(id)));
        self.next = (sound != self.wanted).then_some(sound);
        self.take_next_sound();
    }

    pub(super) fn take_next_sound(&mut self) {
        let Some(sound) = self.next.take_if(|_| self.crossfade.is_none() || !self.had_sound) else { return };
        if self.had_sound {
            self.outgoing.copy_from(&self.current);
            std::mem::swap(&mut self.output, &mut self.outgoing_output);
            self.output.clear();
            self.manager.voices_mut().hand_over();
            self.crossfade = Some(self.tables.sound_fade);
            self.had_voices = false;
            self.had_sound = false;
        }
        let before = std::mem::replace(&mut self.wanted, sound);
        let values = &self.wanted.values;
        for id in ParamId::all().filter(|&id| values.get(id) != before.values.get(id)) {
            self.manager.parameter_changed(id, values);
        }
        self.manager.start_over(&self.wanted.pitches, &values.setup);
        self.leaps.forget();
        self.take_wanted();
    }

    /// Before a block: starts a crossfade if something has changed that no ramp can carry.
    pub(super) fn follow_changes(&mut self, clock: &Clock) {
        let has_moved = self.manager.has_new_controls() || self.current.controls.is_ramping();
        self.manager.refresh_controls(&self.wanted.values.setup);
        if !self.had_sound {
            if self.may_switch || self.current.controls.is_held {
                self.take_wanted();
            }
            return;
        }
        if has_moved {
            let distances = self.manager.voices().leap_distances(&self.current.controls);
            self.current.controls.is_held |= self.leaps.is_leap(distances, self.now);
        }
        let has_leapt = self.current.controls.is_held;
        if self.crossfade.is_none() && (has_leapt || self.has_new_switches() || self.will_hear_a_jump(clock)) {
            self.outgoing.copy_from(&self.current);
            self.manager.voices_mut().split(&self.outgoing.plan);
            self.crossfade = Some(if has_leapt { self.tables.leap_fade } else { self.tables.switch_fade });
            self.take_wanted();
        }
    }

    /// A crossfade counts as sound, so in silence one could otherwise lead to the next for ever.
    fn will_hear_a_jump(&self, clock: &Clock) -> bool {
        self.current.shared.will_jump(&self.current.controls, clock)
            && (self.manager.has_voices() || !self.output.is_silent())
    }

    fn has_new_switches(&mut self) -> bool {
        std::mem::take(&mut self.may_switch)
            && (self.current.waves != self.wanted.waves || self.current.controls.lacks_switches_of(&self.wanted.values))
    }

    /// Puts every knob and switch of the current layer where it is wanted, at once.
    fn take_wanted(&mut self) {
        self.current.controls.jump_to(&self.wanted.values);
        self.current.plan = Plan::new(&self.current.controls);
        self.current.waves.clone_from(&self.wanted.waves);
        self.may_switch = false;
    }

    pub(super) fn end_crossfade(&mut self) {
        self.crossfade = None;
        self.outgoing.waves = Waves::default();
        self.manager.voices_mut().drop_outgoing();
    }

    /// For when no note is left to carry such modulation.
    pub(super) fn forget_note_modulation(&mut self) {
        self.may_switch |= !self.current.controls.note_modulated().is_empty();
        self.current.controls.forget_note_modulation();
    }
}
