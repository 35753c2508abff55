//! A key's pitch comes from a tuning master if one is connected, or else from an MTS message, or else from the scale.

use crate::event::NoteId;
use octavolt_dsp::fixed::Volts;
use octavolt_patch::table::{Midi, Voice};
use octavolt_patch::{KeyPitches, Setup, key_pitch};

pub const NO_PITCHES: KeyPitches = [None; 128];

/// An external source of tuning for all instruments, such as an MTS-ESP master. The audio thread calls it, so it must
/// never block. Keys are below 128 and channels below 16.
pub trait TuningMaster: Send {
    fn is_connected(&self) -> bool;
    fn hertz(&self, key: u8, channel: Option<u8>) -> f64;
    fn mutes(&self, key: u8, channel: Option<u8>) -> bool;
}

pub struct Pitches {
    scale: KeyPitches,
    /// The pitches that MTS messages have set.
    pub retuned: KeyPitches,
    pub master: Option<Box<dyn TuningMaster>>,
    /// Whether the master was connected when it was last polled.
    is_connected: bool,
}

impl Pitches {
    pub fn new(scale: KeyPitches) -> Self {
        Self { scale, retuned: NO_PITCHES, master: None, is_connected: false }
    }

    /// Sets the scale, and returns whether it has changed. A change discards the pitches from MTS messages.
    pub fn set_scale(&mut self, scale: &KeyPitches) -> bool {
        let is_new = self.scale != *scale;
        if is_new {
            self.scale = *scale;
            self.retuned = NO_PITCHES;
        }
        is_new
    }

    /// Polls the master's connection, and returns whether any pitch may have changed since the last call.
    pub fn poll_master(&mut self, setup: &Setup) -> bool {
        let is_connected = setup.is_on(Midi::Mts) && self.master.as_ref().is_some_and(|master| master.is_connected());
        std::mem::replace(&mut self.is_connected, is_connected) || is_connected
    }

    /// Returns the connected master and the channel to query. In MPE there is none, as channels do not select tunings.
    fn master_for(&self, note: &NoteId, setup: &Setup) -> Option<(&dyn TuningMaster, Option<u8>)> {
        let master = self.master.as_deref().filter(|_| self.is_connected && note.key < 128)?;
        Some((master, (!setup.is_on(Voice::Mpe)).then_some(note.channel % 16)))
    }

    /// Returns a key's pitch, or `None` if the key is unmapped.
    pub fn get(&self, note: &NoteId, setup: &Setup) -> Option<Volts> {
        if let Some((master, channel)) = self.master_for(note, setup) {
            return Some(master.hertz(note.key, channel))
                .filter(|hertz| hertz.is_finite() && *hertz > 0.0)
                .map(key_pitch);
        }
        let key = usize::from(note.key);
        self.retuned.get(key)?.filter(|_| setup.is_on(Midi::Mts)).or(self.scale[key])
    }

    /// Returns whether this key starts a note, which it does unless it is unmapped or the master mutes it.
    pub fn is_playable(&self, note: &NoteId, setup: &Setup) -> bool {
        let is_silenced = self.master_for(note, setup).is_some_and(|(master, channel)| master.mutes(note.key, channel));
        !is_silenced && self.get(note, setup).is_some()
    }
}
