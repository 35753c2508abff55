//! The part of an active plugin that belongs to the audio thread.

use super::*;
use crate::log::{Edit, Gesture};
use clack_host::events::EventFlags;
use clack_host::events::event_types::{ParamGestureBeginEvent, ParamGestureEndEvent};
use clack_host::events::spaces::CoreEventSpace;

/// It can be lent to another thread.
pub struct Deck {
    pub(super) processor: StartedPluginAudioProcessor<Host>,
    pub(super) block: [Vec<f32>; 2],
    ports: AudioPorts,
    pub(super) output: EventBuffer,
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
}

/// Notes the values and gestures that the plugin has sent, and returns the notes whose end it has reported.
pub fn collect(events: &EventBuffer, log: &Log) -> Vec<Note> {
    let (mut ended, id) = (Vec::new(), |id: Option<ClapId>| id.expect("an edit has a parameter").get());
    for event in events {
        let header = event.header();
        match event.as_core_event() {
            Some(CoreEventSpace::NoteEnd(end)) => {
                let note = end.pckn();
                ended.push(Note { channel: note.raw_channel(), key: note.raw_key(), id: note.raw_note_id() });
            }
            Some(CoreEventSpace::ParamValue(edit)) if header.flags().contains(EventFlags::DONT_RECORD) => {
                log.lock().edits.push(Edit { id: id(edit.param_id()), value: edit.value(), time: header.time() });
            }
            Some(CoreEventSpace::ParamValue(edit)) => {
                _ = log.note_gesture(id(edit.param_id()), Gesture::Value(edit.value()))
            }
            _ if let Some(begin) = event.as_event::<ParamGestureBeginEvent>() => {
                _ = log.note_gesture(id(begin.param_id()), Gesture::Begin)
            }
            _ if let Some(end) = event.as_event::<ParamGestureEndEvent>() => {
                _ = log.note_gesture(id(end.param_id()), Gesture::End)
            }
            _ => {}
        }
    }
    ended
}
