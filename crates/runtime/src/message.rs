//! What passes between a host and the processor in one block, in the same terms for every format.

use crate::host_params::HostParam;
use octavolt_dsp::fixed::{Unit, unit};
use octavolt_engine::{Event, NoteId, NoteSelector, Transport, read_tuning_message};

#[derive(Clone, Copy)]
pub enum Message {
    Play(Event),
    Transport(Transport),
    /// A program change, with its number from 0. VST3 does not say on which channel it came.
    Program {
        channel: Option<u8>,
        number: u8,
    },
    /// A parameter's new position on its lane, from 0 to 1.
    Value(&'static HostParam, f32),
    /// A parameter's modulation in all voices, as a fraction of its lane.
    Modulation(&'static HostParam, f32),
}

/// What the processor tells the host during a block.
#[derive(Clone, Copy)]
pub enum Reply {
    /// A parameter has this new value, and no hand has moved it. The host should show it, and not record it.
    Value(&'static HostParam, i32),
    NoteEnded(NoteId),
}

/// A host's number in the engine's format, unless it is not finite. Large values saturate.
pub fn finite(value: f32) -> Option<Unit> {
    value.is_finite().then(|| unit(f64::from(value)))
}

/// Returns a selector for a host's note address. A channel or key that is out of range is a wildcard, like −1.
pub fn note_selector(channel: i16, key: i16, id: Option<i32>) -> NoteSelector {
    let below = |number: i16, limit: u8| u8::try_from(number).ok().filter(|&number| number < limit);
    NoteSelector { channel: below(channel, 16), key: below(key, 128), id }
}

/// Passes on what a MIDI message means here, if anything. A short message is padded to three bytes.
pub fn read_midi(bytes: &[u8], mut take: impl FnMut(Message)) {
    match *bytes {
        [status @ 0xc0..=0xcf, number, _] => take(Message::Program { channel: Some(status & 15), number }),
        [status @ 0x80..0xf0, first, second] => {
            Event::from_midi([status, first, second]).map(Message::Play).into_iter().for_each(take);
        }
        _ => read_tuning_message(bytes, |event| take(Message::Play(event))),
    }
}
