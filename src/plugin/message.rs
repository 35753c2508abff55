//! What passes between a host and the processor in one block, in the same terms for every kind of host.

use octavolt_dsp::fixed::{Unit, unit};
use octavolt_engine::{Event, NoteId, Transport};

#[derive(Clone, Copy)]
pub enum Message {
    Play(Event),
    Transport(Transport),
    /// A program change, with its number as MIDI has it.
    Program {
        channel: u8,
        number: u8,
    },
    /// A new position, from 0 to 1, for the parameter in this place of the host's list.
    Value {
        place: usize,
        position: f32,
    },
    /// Its modulation in all voices, as a share of its travel.
    Modulation {
        place: usize,
        amount: f32,
    },
}

/// What the processor tells the host. Only CLAP has a way to.
#[derive(Clone, Copy)]
pub enum Reply {
    /// A MIDI message has moved the parameter in this place.
    Moved {
        place: usize,
        position: f32,
    },
    Ended(NoteId),
}

/// Large values saturate, and the engine clamps them further.
pub fn finite(value: f32) -> Option<Unit> {
    value.is_finite().then(|| unit(f64::from(value)))
}
