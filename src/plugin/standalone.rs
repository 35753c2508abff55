//! Reads a block's MIDI and transport for `octavolt play`, where they come through nice-plug.

use nice_plug::midi::MidiResult;
use nice_plug::prelude::{Plugin, ProcessContext, SysExMessage};
use octavolt_engine::{Bar, MAX_TUNING_MESSAGE_BYTES, Transport};
use octavolt_runtime::{HostBlock, Message, read_midi};

/// A system-exclusive message, truncated to the maximum length of a tuning message.
#[derive(Clone, Debug, PartialEq)]
pub struct SysEx {
    bytes: [u8; MAX_TUNING_MESSAGE_BYTES],
    length: usize,
}

impl SysExMessage for SysEx {
    type Buffer = [u8; MAX_TUNING_MESSAGE_BYTES];

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        let (mut bytes, length) = ([0; MAX_TUNING_MESSAGE_BYTES], buffer.len().min(MAX_TUNING_MESSAGE_BYTES));
        bytes[..length].copy_from_slice(&buffer[..length]);
        Some(Self { bytes, length })
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.bytes, self.length)
    }
}

pub fn read<P: Plugin<SysExMessage = SysEx>>(context: &mut impl ProcessContext<P>, block: &mut HostBlock) {
    let host = context.transport();
    let signature = host.time_sig_numerator.zip(host.time_sig_denominator);
    let transport = Transport {
        tempo: host.tempo,
        tempo_change: 0.0,
        position: host.pos_beats().filter(|_| host.playing),
        loop_range: host.loop_range_beats().map(<[f64; 2]>::from),
        bar: host.bar_start_pos_beats().zip(signature).map(|(start, (beats, unit))| Bar::new(start, beats, unit)),
    };
    block.handle(0, Message::Transport(transport));
    while let Some(event) = context.next_event() {
        let sample = event.timing();
        let emit = |message| block.handle(sample, message);
        match event.as_midi() {
            Some(MidiResult::Basic(bytes)) => read_midi(&bytes, emit),
            Some(MidiResult::SysEx(bytes, length)) => read_midi(&bytes[..length], emit),
            None => {}
        }
    }
}
