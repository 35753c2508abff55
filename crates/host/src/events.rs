//! Defines the events that a test host can send, with shorthand constructors for the common ones.

use crate::transport::Transport;
use clack_host::events::event_types::*;
use clack_host::events::{Match, Pckn};
use clack_host::prelude::{ClapId, EventBuffer};

pub use clack_host::events::event_types::NoteExpressionType as Expression;

/// The address of the notes that an event applies to. A negative field is a wildcard.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    /// The MIDI channel, 0 to 15.
    pub channel: i16,
    /// The MIDI key, 0 to 127.
    pub key: i16,
    /// The note id that the host assigned.
    pub id: i32,
}

/// An event that the host sends to the plugin.
#[derive(Clone, Debug)]
pub enum HostEvent {
    /// A raw MIDI message.
    Midi([u8; 3]),
    /// A system-exclusive message, including its 0xF0 and 0xF7 bytes.
    SysEx(&'static [u8]),
    /// A transport change inside a block.
    Transport(Transport),
    /// Automation, given as a parameter's name and the text of its value.
    ParamText(String, String),
    /// Automation, given as a parameter's name and its step index or, if it is continuous, its normalized value.
    ParamValue(String, f64),
    /// A CLAP note-on with its velocity.
    NoteOn(Note, f64),
    /// A VST3 note-on at full velocity, with its tuning offset in cents.
    TunedNoteOn(Note, f32),
    /// A VST3 note expression: the note id, the expression's type id and a normalized value.
    Vst3Expression(i32, u32, f64),
    /// A CLAP note-off with its velocity.
    NoteOff(Note, f64),
    /// A CLAP note choke, which ends a note without its release.
    Choke(Note),
    /// A CLAP note expression.
    NoteExpression(Note, Expression, f64),
    /// CLAP modulation of a parameter, for one note or for all.
    ParamMod(Note, String, f64),
}

/// An event with its time in seconds.
pub type TimedEvent = (f64, HostEvent);

impl Note {
    /// The wildcard that matches every note.
    pub const ANY: Self = Self { channel: -1, key: -1, id: -1 };

    /// Addresses a note on the first channel.
    pub fn new(key: i16, id: i32) -> Self {
        Self { channel: 0, key, id }
    }

    fn address(self) -> Pckn {
        let [channel, key] = [self.channel, self.key].map(Match::<u16>::from_raw);
        Pckn::new(0u16, channel, key, Match::<u32>::from_raw(self.id))
    }
}

impl HostEvent {
    /// Appends the event to `buffer`. `parameter` looks up a name's id, and parses the text into a value if given one.
    pub(crate) fn encode(
        &self,
        time: u32,
        buffer: &mut EventBuffer,
        parameter: &mut impl FnMut(&str, Option<&str>) -> (ClapId, f64),
    ) {
        let all = Pckn::match_all();
        match self {
            Self::Midi(bytes) => buffer.push(&MidiEvent::new(time, 0, *bytes)),
            // SAFETY: the bytes are never freed.
            Self::SysEx(bytes) => buffer.push(&unsafe { MidiSysExEvent::new(time, 0, bytes) }),
            Self::Transport(transport) => buffer.push(&transport.event(time)),
            Self::ParamText(name, text) => {
                let (id, value) = parameter(name, Some(text));
                buffer.push(&ParamValueEvent::new(time, id, all, value));
            }
            Self::ParamValue(name, value) => {
                buffer.push(&ParamValueEvent::new(time, parameter(name, None).0, all, *value))
            }
            Self::NoteOn(note, velocity) => buffer.push(&NoteOnEvent::new(time, note.address(), *velocity)),
            Self::NoteOff(note, velocity) => buffer.push(&NoteOffEvent::new(time, note.address(), *velocity)),
            Self::TunedNoteOn(..) | Self::Vst3Expression(..) => panic!("CLAP has nothing like {self:?}"),
            Self::Choke(note) => buffer.push(&NoteChokeEvent::new(time, note.address())),
            Self::NoteExpression(note, kind, value) => {
                buffer.push(&NoteExpressionEvent::new(time, note.address(), *kind, *value))
            }
            Self::ParamMod(note, name, amount) => {
                buffer.push(&ParamModEvent::new(time, parameter(name, None).0, note.address(), *amount))
            }
        }
    }
}

/// Returns a MIDI note-on at full velocity.
pub fn on(time: f64, key: u8) -> TimedEvent {
    on_with_velocity(time, key, 127)
}

/// Returns a MIDI note-on at the given velocity.
pub fn on_with_velocity(time: f64, key: u8, velocity: u8) -> TimedEvent {
    (time, HostEvent::Midi([0x90, key, velocity]))
}

/// Returns a MIDI note-off.
pub fn off(time: f64, key: u8) -> TimedEvent {
    (time, HostEvent::Midi([0x80, key, 0]))
}

/// Returns a MIDI control change.
pub fn cc(time: f64, number: u8, value: u8) -> TimedEvent {
    (time, HostEvent::Midi([0xb0, number, value]))
}

/// Returns a MIDI pitch bend. `value` runs from 0 to 16,383, with the centre at 8,192.
pub fn bend(time: f64, value: u16) -> TimedEvent {
    (time, HostEvent::Midi([0xe0, (value & 127) as u8, (value >> 7) as u8]))
}

/// Returns the three control changes that select a registered parameter and set the MSB of its value.
pub fn rpn(time: f64, number: u8, value: u8) -> [TimedEvent; 3] {
    [cc(time, 101, 0), cc(time, 100, number), cc(time, 6, value)]
}

/// Returns a MIDI program change. `number` counts from 1, as keyboards show it.
pub fn program(time: f64, number: u8) -> TimedEvent {
    (time, HostEvent::Midi([0xc0, number - 1, 0]))
}

/// Returns automation that sets the named parameter to the value that `text` stands for.
pub fn set(time: f64, name: &str, text: &str) -> TimedEvent {
    (time, HostEvent::ParamText(name.into(), text.into()))
}

/// Moves a MIDI event from the first channel to `channel` (0 to 15). Other events are returned unchanged.
pub fn channel(channel: u8, event: TimedEvent) -> TimedEvent {
    match event {
        (time, HostEvent::Midi([status, first, second])) => (time, HostEvent::Midi([status | channel, first, second])),
        other => other,
    }
}
