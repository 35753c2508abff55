//! The pitch of each key: a tuning master's, or else a tuning message's, or else the scale's.

use crate::event::NoteId;
use octavolt_dsp::fixed::Volts;
use octavolt_patch::table::{Midi, Voice};
use octavolt_patch::{KeyPitches, Setup, key_pitch};

pub const NO_PITCHES: KeyPitches = [None; 128];

/// Something outside that tunes all instruments alike. The audio thread asks it, so it must never
/// wait. Keys are below 128 and channels below 16.
pub trait TuningMaster: Send {
    fn is_connected(&self) -> bool;
    fn hertz(&self, key: u8, channel: Option<u8>) -> f64;
    fn silences(&self, key: u8, channel: Option<u8>) -> bool;
}

pub struct Pitches {
    scale: KeyPitches,
    /// What tuning messages have set.
    pub retuned: KeyPitches,
    pub master: Option<Box<dyn TuningMaster>>,
    /// As it was when it was last asked.
    is_connected: bool,
}

impl Pitches {
    pub fn new(scale: KeyPitches) -> Self {
        Self { scale, retuned: NO_PITCHES, master: None, is_connected: false }
    }

    /// Returns whether it is a new one, which then ends what messages have set.
    pub fn set_scale(&mut self, scale: &KeyPitches) -> bool {
        let is_new = self.scale != *scale;
        if is_new {
            self.scale = *scale;
            self.retuned = NO_PITCHES;
        }
        is_new
    }

    /// Returns whether the master may have moved a key since the last time.
    pub fn poll_master(&mut self, setup: &Setup) -> bool {
        let is_connected = setup.is_on(Midi::Mts) && self.master.as_ref().is_some_and(|master| master.is_connected());
        std::mem::replace(&mut self.is_connected, is_connected) || is_connected
    }

    /// With the channel to ask it about. In MPE a channel stands for a finger, and not for a tuning.
    fn master_for(&self, note: &NoteId, setup: &Setup) -> Option<(&dyn TuningMaster, Option<u8>)> {
        let master = self.master.as_deref().filter(|_| self.is_connected && note.key < 128)?;
        Some((master, (!setup.is_on(Voice::Mpe)).then_some(note.channel % 16)))
    }

    /// `None` for a key that has none.
    pub fn get(&self, note: &NoteId, setup: &Setup) -> Option<Volts> {
        if let Some((master, channel)) = self.master_for(note, setup) {
            return Some(master.hertz(note.key, channel))
                .filter(|hertz| hertz.is_finite() && *hertz > 0.0)
                .map(key_pitch);
        }
        let key = usize::from(note.key);
        self.retuned.get(key)?.filter(|_| setup.is_on(Midi::Mts)).or(self.scale[key])
    }

    /// Whether this key starts a note.
    pub fn is_playable(&self, note: &NoteId, setup: &Setup) -> bool {
        let is_silenced =
            self.master_for(note, setup).is_some_and(|(master, channel)| master.silences(note.key, channel));
        !is_silenced && self.get(note, setup).is_some()
    }
}
