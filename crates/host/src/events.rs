//! What a host can send, and short ways to write it.

use crate::transport::Song;
use clack_host::events::event_types::*;
use clack_host::events::{Match, Pckn};
use clack_host::prelude::{ClapId, EventBuffer};

pub use clack_host::events::event_types::NoteExpressionType as Expression;

/// The notes that a CLAP event is meant for. A negative number matches anything.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    /// 0 to 15.
    pub channel: i16,
    /// 0 to 127.
    pub key: i16,
    /// The host's own number for the note.
    pub id: i32,
}

/// One event.
#[derive(Clone, Debug)]
pub enum Action {
    /// Raw MIDI.
    Midi([u8; 3]),
    /// A system-exclusive message, with its first and last byte.
    SysEx(&'static [u8]),
    /// News of the song inside a block.
    Transport(Song),
    /// Automation: a parameter's name and the text of its value.
    Set(String, String),
    /// Automation by a parameter's number: its step, or else from 0 to 1.
    SetNumber(String, f64),
    /// A CLAP note-on with its velocity.
    NoteOn(Note, f64),
    /// A VST3 note-on at full velocity, with a tuning of its own in cents.
    TunedNoteOn(Note, f32),
    /// A VST3 note expression: the id of the note, that of the kind, and a value from 0 to 1.
    Vst3Expression(i32, u32, f64),
    /// A CLAP note-off with its velocity.
    NoteOff(Note, f64),
    /// A CLAP choke.
    Choke(Note),
    /// A CLAP note expression.
    Express(Note, Expression, f64),
    /// CLAP modulation of a parameter, for one note or for all.
    Modulate(Note, String, f64),
}

/// An action and its time in seconds.
pub type Cue = (f64, Action);

impl Note {
    /// Matches every note.
    pub const ANY: Self = Self { channel: -1, key: -1, id: -1 };

    /// A note on the first channel.
    pub fn new(key: i16, id: i32) -> Self {
        Self { channel: 0, key, id }
    }

    fn address(self) -> Pckn {
        Pckn::new(
            0u16,
            Match::<u16>::from_raw(self.channel),
            Match::<u16>::from_raw(self.key),
            Match::<u32>::from_raw(self.id),
        )
    }
}

impl Action {
    /// `parameter` gives the id for a name, and with a text, the number that it stands for.
    pub(crate) fn push(
        &self,
        time: u32,
        events: &mut EventBuffer,
        parameter: &mut impl FnMut(&str, Option<&str>) -> (ClapId, f64),
    ) {
        let all = Pckn::match_all();
        match self {
            Self::Midi(bytes) => events.push(&MidiEvent::new(time, 0, *bytes)),
            // SAFETY: the bytes are never freed.
            Self::SysEx(bytes) => events.push(&unsafe { MidiSysExEvent::new(time, 0, bytes) }),
            Self::Transport(song) => events.push(&song.event(time)),
            Self::Set(name, text) => {
                let (id, value) = parameter(name, Some(text));
                events.push(&ParamValueEvent::new(time, id, all, value));
            }
            Self::SetNumber(name, value) => {
                events.push(&ParamValueEvent::new(time, parameter(name, None).0, all, *value))
            }
            Self::NoteOn(note, velocity) => events.push(&NoteOnEvent::new(time, note.address(), *velocity)),
            Self::NoteOff(note, velocity) => events.push(&NoteOffEvent::new(time, note.address(), *velocity)),
            Self::TunedNoteOn(..) | Self::Vst3Expression(..) => panic!("CLAP has nothing like {self:?}"),
            Self::Choke(note) => events.push(&NoteChokeEvent::new(time, note.address())),
            Self::Express(note, kind, value) => {
                events.push(&NoteExpressionEvent::new(time, note.address(), *kind, *value))
            }
            Self::Modulate(note, name, amount) => {
                events.push(&ParamModEvent::new(time, parameter(name, None).0, note.address(), *amount))
            }
        }
    }
}

/// A note-on at full velocity.
pub fn on(time: f64, key: u8) -> Cue {
    strike(time, key, 127)
}

/// A note-on.
pub fn strike(time: f64, key: u8, velocity: u8) -> Cue {
    (time, Action::Midi([0x90, key, velocity]))
}

/// A note-off.
pub fn off(time: f64, key: u8) -> Cue {
    (time, Action::Midi([0x80, key, 0]))
}

/// A controller message.
pub fn cc(time: f64, number: u8, value: u8) -> Cue {
    (time, Action::Midi([0xb0, number, value]))
}

/// Pitch bend from 0 to 16,383.
pub fn bend(time: f64, value: u16) -> Cue {
    (time, Action::Midi([0xe0, (value & 127) as u8, (value >> 7) as u8]))
}

/// A registered parameter and the upper half of its value.
pub fn rpn(time: f64, number: u8, value: u8) -> [Cue; 3] {
    [cc(time, 101, 0), cc(time, 100, number), cc(time, 6, value)]
}

/// A program change. The numbers run from 1, as keyboards show them.
pub fn program(time: f64, number: u8) -> Cue {
    (time, Action::Midi([0xc0, number - 1, 0]))
}

/// Automation.
pub fn set(time: f64, name: &str, text: &str) -> Cue {
    (time, Action::Set(name.into(), text.into()))
}

/// A MIDI cue moved from the first channel to another.
pub fn channel(channel: u8, cue: Cue) -> Cue {
    match cue {
        (time, Action::Midi([status, first, second])) => (time, Action::Midi([status | channel, first, second])),
        other => other,
    }
}
