//! Holds the audio-thread half of an active CLAP plugin, and reads its output events.

use super::callbacks::Host;
use crate::events::Note;
use crate::log::{Gesture, IS_PROCESSING, Log, OutputChange};
use crate::renderer::MAX_BLOCK_SIZE;
use crate::transport::Transport;
use clack_host::events::EventFlags;
use clack_host::events::event_types::{ParamGestureBeginEvent, ParamGestureEndEvent};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

/// The input events of one block in CLAP's encoding.
pub struct EncodedEvents(pub(super) EventBuffer);

/// The started plugin with its output buffers. It can be moved to another thread.
pub struct AudioProcessor {
    pub started: StartedPluginAudioProcessor<Host>,
    pub buffers: [Vec<f32>; 2],
    ports: AudioPorts,
    pub output: EventBuffer,
}

impl AudioProcessor {
    pub fn start(stopped: StoppedPluginAudioProcessor<Host>) -> Self {
        Self {
            started: stopped.start_processing().expect("the plugin starts"),
            buffers: [(); 2].map(|()| vec![0.0; MAX_BLOCK_SIZE]),
            ports: AudioPorts::with_capacity(2, 1),
            output: EventBuffer::with_capacity(1 << 14),
        }
    }

    /// Processes one block. Returns whether the host may put the plugin to sleep.
    pub fn process(
        &mut self,
        EncodedEvents(events): &EncodedEvents,
        frames: usize,
        transport: Option<Transport>,
    ) -> bool {
        let channels =
            AudioPortBufferType::f32_output_only(self.buffers.iter_mut().map(|channel| &mut channel[..frames]));
        let mut outputs = self.ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        self.output.clear();
        IS_PROCESSING.set(true);
        let status = self.started.process(
            &InputAudioBuffers::empty(),
            &mut outputs,
            &events.as_input(),
            &mut self.output.as_output(),
            None,
            transport.map(|transport| transport.block_event()).as_ref(),
        );
        IS_PROCESSING.set(false);
        let times = self.output.iter().map(|event| event.header().time() as usize);
        assert!(times.chain([frames - 1]).is_sorted(), "the plugin's events are out of order");
        status.expect("the plugin processes") != ProcessStatus::Continue
    }
}

/// Records the values and gestures in the plugin's output events. Returns the notes that it reported as ended.
pub fn log_output(events: &EventBuffer, log: &Log) -> Vec<Note> {
    let (mut ended, id) = (Vec::new(), |id: Option<ClapId>| id.expect("an edit has a parameter").get());
    let record = |param, gesture| _ = log.record_gesture(id(param), gesture);
    for event in events {
        let header = event.header();
        match event.as_core_event() {
            Some(CoreEventSpace::NoteEnd(end)) => {
                let note = end.pckn();
                ended.push(Note { channel: note.raw_channel(), key: note.raw_key(), id: note.raw_note_id() });
            }
            Some(CoreEventSpace::ParamValue(edit)) if header.flags().contains(EventFlags::DONT_RECORD) => {
                let change = OutputChange { id: id(edit.param_id()), value: edit.value(), time: header.time() };
                log.lock().output_changes.push(change);
            }
            Some(CoreEventSpace::ParamValue(edit)) => record(edit.param_id(), Gesture::Value(edit.value())),
            _ if let Some(begin) = event.as_event::<ParamGestureBeginEvent>() => {
                record(begin.param_id(), Gesture::Begin)
            }
            _ if let Some(end) = event.as_event::<ParamGestureEndEvent>() => record(end.param_id(), Gesture::End),
            _ => {}
        }
    }
    ended
}
