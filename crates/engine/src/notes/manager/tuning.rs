//! These methods apply a change of tuning, and retune the notes that are sounding.

use super::VoiceManager;
use crate::event::NoteId;
use crate::notes::TuningMaster;
use octavolt_dsp::fixed::Volts;
use octavolt_patch::table::Midi;
use octavolt_patch::{KeyPitches, Setup};

impl VoiceManager {
    pub fn set_scale(&mut self, scale: &KeyPitches, setup: &Setup) {
        if self.driver.pitches.set_scale(scale) {
            self.retune_voices(|_| true, setup);
        }
    }

    pub fn set_master(&mut self, master: Box<dyn TuningMaster>) {
        self.driver.pitches.master = Some(master);
    }

    pub fn poll_master(&mut self, setup: &Setup) {
        if self.driver.pitches.poll_master(setup) {
            self.retune_voices(|_| true, setup);
        }
    }

    pub(super) fn retune_key(&mut self, key: u8, pitch: Volts, moves_held_notes: bool, setup: &Setup) {
        if let Some(retuned) = self.driver.pitches.retuned.get_mut(usize::from(key)).filter(|_| setup.is_on(Midi::Mts))
        {
            *retuned = Some(pitch);
            self.retune_voices(|note| moves_held_notes && note.key == key, setup);
        }
    }

    pub(super) fn retune_voices(&mut self, matches: impl Fn(&NoteId) -> bool, setup: &Setup) {
        for voice in self.allocator.voices().iter().filter(|voice| matches(&voice.note.id)) {
            self.driver.retune(voice.id, setup);
        }
    }
}
