//! The events that pass between a host and the processor in one block, independent of the plugin format.

use crate::host_params::HostParam;
use octavolt_dsp::fixed::{Unit, unit};
use octavolt_engine::{Event, NoteId, NoteSelector, Transport, read_tuning_message};

#[derive(Clone, Copy)]
pub enum Message {
    Play(Event),
    Transport(Transport),
    /// A program change, numbered from 0. VST3 does not report the channel.
    Program {
        channel: Option<u8>,
        number: u8,
    },
    /// A host parameter's new normalized value.
    Value(&'static HostParam, f32),
    /// A host parameter's global modulation, as a fraction of its range.
    Modulation(&'static HostParam, f32),
}

#[derive(Clone, Copy)]
pub enum OutputEvent {
    /// A parameter has changed without a gesture. The host should display the value, but not record it.
    Value(&'static HostParam, i32),
    NoteEnded(NoteId),
}

/// Converts a host's number to fixed point, or returns `None` if it is not finite. Large values saturate.
pub fn finite_unit(value: f32) -> Option<Unit> {
    value.is_finite().then(|| unit(f64::from(value)))
}

/// Returns a selector for a host's note address. A channel or key that is out of range is a wildcard, like −1.
pub fn note_selector(channel: i16, key: i16, id: Option<i32>) -> NoteSelector {
    let below = |number: i16, limit: u8| u8::try_from(number).ok().filter(|&number| number < limit);
    NoteSelector { channel: below(channel, 16), key: below(key, 128), id }
}

/// Translates a MIDI message, and emits nothing for an unsupported one. Short messages must be padded to three bytes.
pub fn read_midi(bytes: &[u8], mut emit: impl FnMut(Message)) {
    match *bytes {
        [status @ 0xc0..=0xcf, number, _] => emit(Message::Program { channel: Some(status & 15), number }),
        [status @ 0x80..0xf0, first, second] => {
            Event::from_midi([status, first, second]).map(Message::Play).into_iter().for_each(emit);
        }
        _ => read_tuning_message(bytes, |event| emit(Message::Play(event))),
    }
}
