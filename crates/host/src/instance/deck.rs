//! The part of an active plugin that belongs to the audio thread.

use super::*;
use clack_host::events::EventFlags;
use clack_host::events::spaces::CoreEventSpace;

/// A value that the plugin has given to one of its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edit {
    /// The parameter's id.
    pub id: u32,
    /// In the host's own numbers.
    pub value: f64,
    /// The sample in its block.
    pub time: u32,
    /// Whether the host may write it into a lane.
    pub may_record: bool,
}

/// It can be lent to another thread.
pub struct Deck {
    pub(super) processor: StartedPluginAudioProcessor<Host>,
    pub(super) block: [Vec<f32>; 2],
    ports: AudioPorts,
    output: EventBuffer,
}

impl Deck {
    pub(super) fn new(processor: StartedPluginAudioProcessor<Host>) -> Self {
        Self {
            processor,
            block: [(); 2].map(|()| vec![0.0; LARGEST_BLOCK]),
            ports: AudioPorts::with_capacity(2, 1),
            output: EventBuffer::with_capacity(1 << 14),
        }
    }

    /// Plays one block. Returns whether the host may put the plugin to sleep.
    pub fn play(&mut self, Events(events): &Events, frames: usize, song: Option<Song>) -> bool {
        let channels =
            AudioPortBufferType::f32_output_only(self.block.iter_mut().map(|channel| &mut channel[..frames]));
        let mut outputs = self.ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        self.output.clear();
        IS_PROCESSING.set(true);
        let status = self.processor.process(
            &InputAudioBuffers::empty(),
            &mut outputs,
            &events.as_input(),
            &mut self.output.as_output(),
            None,
            song.map(|song| song.for_block()).as_ref(),
        );
        IS_PROCESSING.set(false);
        let times = self.output.iter().map(|event| event.header().time() as usize);
        assert!(times.chain([frames - 1]).is_sorted(), "the plugin's events are out of order");
        status.expect("the plugin processes") != ProcessStatus::Continue
    }

    /// The left channel of the last block, if it was this long.
    pub fn left(&self, frames: usize) -> &[f32] {
        &self.block[0][..frames]
    }

    /// Adds what the plugin has sent in the last block.
    pub(super) fn collect(&self, ended: &mut Vec<Note>, edits: &mut Vec<Edit>) {
        for event in &self.output {
            match event.as_core_event() {
                Some(CoreEventSpace::NoteEnd(end)) => {
                    let note = end.pckn();
                    ended.push(Note { channel: note.raw_channel(), key: note.raw_key(), id: note.raw_note_id() });
                }
                Some(CoreEventSpace::ParamValue(edit)) => edits.push(Edit {
                    id: edit.param_id().expect("an edit has a parameter").get(),
                    value: edit.value(),
                    time: event.header().time(),
                    may_record: !event.header().flags().contains(EventFlags::DONT_RECORD),
                }),
                _ => {}
            }
        }
    }
}
