//! The engine's input events cover MIDI 1.0 channel messages, and the per-note expression and modulation of hosts.

use octavolt_dsp::fixed::{ONE, Unit, Volts, ZERO, unit};
use octavolt_patch::ParamId;

/// Identifies a note as the host sent it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NoteId {
    /// The MIDI channel, from 0 to 15.
    pub channel: u8,
    /// The MIDI note number, from 0 to 127.
    pub key: u8,
    /// The host's note id, if the host assigns any.
    pub id: Option<i32>,
}

/// Selects the notes that an event applies to. A field that is `None` matches anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NoteSelector {
    pub channel: Option<u8>,
    pub key: Option<u8>,
    pub id: Option<i32>,
}

/// A property that a host can change for a single note. Values are from 0 to 1 unless stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteExpression {
    Pressure,
    /// Replaces CC 74 for the note.
    Brightness,
    /// Replaces CC 11 for the note.
    Expression,
    /// Adds to the mod wheel's vibrato.
    Vibrato,
    /// A gain from 0 to 4.
    Volume,
    /// A pan offset from −1 to 1.
    Pan,
    /// A pitch offset in volts (octaves), from −10 to 10.
    Tuning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// Starts a note. `detune` is its offset from the key's pitch, and the tuning expression adds to it.
    NoteOn { note: NoteId, velocity: Unit, detune: Volts },
    /// Releases the keys of the selected notes.
    NoteOff { target: NoteSelector, velocity: Unit },
    /// Ends notes at once, even if a key, a pedal or the arpeggiator's latch holds them.
    Choke(NoteSelector),
    /// Sets a note expression of the selected notes.
    Expression { target: NoteSelector, kind: NoteExpression, value: Unit },
    /// Offsets a parameter in the selected notes by a fraction of its range.
    Modulation { target: NoteSelector, param: ParamId, offset: Unit },
    /// A MIDI control change. [`cc`] lists the numbers that have a fixed meaning.
    ControlChange { channel: u8, number: u8, value: u8 },
    /// Pitch bend, from 0 to 16,383 with the centre at 8,192.
    PitchBend { channel: u8, value: u16 },
    /// Channel pressure, from 0 to 1.
    ChannelPressure { channel: u8, value: Unit },
    /// Overrides the scale's pitch for one key.
    Retune { key: u8, pitch: Volts, moves_held_notes: bool },
    /// Silences everything, lifts every pedal, and restores full volume and expression on every channel.
    Panic,
}

impl NoteExpression {
    pub const COUNT: usize = Self::Tuning as usize + 1;

    pub fn clamp(self, value: Unit) -> Unit {
        match self {
            Self::Volume => value.clamp(ZERO, ONE * 4),
            Self::Pan => value.clamp(-ONE, ONE),
            Self::Tuning => value.clamp(ONE * -10, ONE * 10),
            _ => value.clamp(ZERO, ONE),
        }
    }
}

impl NoteSelector {
    pub fn key(channel: u8, key: u8) -> Self {
        Self { channel: Some(channel), key: Some(key), id: None }
    }

    pub fn matches(&self, note: &NoteId) -> bool {
        // Some hosts give ids to their note-offs but not to their note-ons.
        let same_id = self.id.is_none() || self.id == note.id || (note.id.is_none() && self.key.is_some());
        same_id
            && self.channel.is_none_or(|channel| channel == note.channel)
            && self.key.is_none_or(|key| key == note.key)
    }
}

/// Maps a 7-bit value to the range 0 to 1. It goes through `f32`, as it does in a plugin, to give the same bits.
pub fn from_seven_bits(value: u8) -> Unit {
    unit(f64::from(f32::from(value.min(127)) / 127.0))
}

impl Event {
    /// Returns the notes that an expression or a modulation applies to, or `None` for any other event.
    pub fn expression_target(&self) -> Option<NoteSelector> {
        match *self {
            Self::Expression { target, .. } | Self::Modulation { target, .. } => Some(target),
            _ => None,
        }
    }

    /// Parses a MIDI message, or returns `None` if the engine ignores it. A two-byte message may end in any third byte.
    pub fn from_midi([status, first, second]: [u8; 3]) -> Option<Self> {
        let channel = status & 15;
        let second = second.min(127);
        Some(match status >> 4 {
            _ if first > 127 => return None,
            0x9 if second > 0 => Self::note_on(channel, first, second),
            0x8 | 0x9 => Self::note_off(channel, first, second),
            0xa => Self::Expression {
                target: NoteSelector::key(channel, first),
                kind: NoteExpression::Pressure,
                value: from_seven_bits(second),
            },
            0xb => Self::ControlChange { channel, number: first, value: second },
            0xd => Self::ChannelPressure { channel, value: from_seven_bits(first) },
            0xe => Self::PitchBend { channel, value: u16::from(second) << 7 | u16::from(first) },
            _ => return None,
        })
    }

    pub fn note_on(channel: u8, key: u8, velocity: u8) -> Self {
        Self::NoteOn { note: NoteId { channel, key, id: None }, velocity: from_seven_bits(velocity), detune: ZERO }
    }

    pub fn note_off(channel: u8, key: u8, velocity: u8) -> Self {
        Self::NoteOff { target: NoteSelector::key(channel, key), velocity: from_seven_bits(velocity) }
    }
}

/// The control change numbers that have a fixed meaning in the engine.
pub mod cc {
    pub const MOD_WHEEL: u8 = 1;
    pub const BREATH: u8 = 2;
    pub const DATA: u8 = 6;
    pub const VOLUME: u8 = 7;
    pub const PAN: u8 = 10;
    pub const EXPRESSION: u8 = 11;
    pub const DATA_FINE: u8 = 38;
    pub const SUSTAIN: u8 = 64;
    pub const SOSTENUTO: u8 = 66;
    pub const SLIDE: u8 = 74;
    pub const INCREMENT: u8 = 96;
    pub const DECREMENT: u8 = 97;
    pub const NRPN_FINE: u8 = 98;
    pub const NRPN: u8 = 99;
    pub const RPN_FINE: u8 = 100;
    pub const RPN: u8 = 101;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET_CONTROLLERS: u8 = 121;
    /// The channel mode messages with higher numbers also release all keys.
    pub const ALL_NOTES_OFF: u8 = 123;

    /// The lowest value at which a pedal is down.
    pub const PEDAL_DOWN: u8 = 64;

    /// Returns whether MIDI learn may bind a controller. Bank select, the pedals, the parameter numbers and the mode
    /// messages keep their meaning.
    pub fn can_learn(number: u8) -> bool {
        !matches!(number, 0 | 32 | DATA | DATA_FINE | SUSTAIN | SOSTENUTO | NRPN_FINE..=RPN | ALL_SOUND_OFF..)
    }
}
