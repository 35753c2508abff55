//! Processes blocks through a VST3 plugin: it passes events and the transport in, and collects the output.

use super::com::{expect_ok, plain, pointer_to};
use super::input::Input;
use super::instance::Vst3Instance;
use super::lists::{EventList, Point, Queues};
use crate::events::HostEvent;
use crate::log::{IS_PROCESSING, OutputChange};
use crate::plugin::{Plugin, with_echoes};
use crate::renderer::{Audio, Parameter, Renderer, STALE_SAMPLE};
use crate::transport::Transport;
use std::ptr::{from_mut, null_mut};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::{ComPtr, ComWrapper};

pub const PROCESS_MODE: i32 = ProcessModes_::kRealtime as i32;
pub const SAMPLE_SIZE: i32 = SymbolicSampleSizes_::kSample32 as i32;

/// The input of one block.
#[derive(Clone, Default)]
pub struct Block {
    pub points: Vec<Point>,
    events: Vec<Event>,
}

// SAFETY: the only pointers in the events are to static SysEx bytes.
unsafe impl Sync for Block {}

/// Converts the transport to a process context. VST3 cannot report a tempo ramp.
fn process_context(transport: Transport, rate: f64) -> ProcessContext {
    let cycle = transport.loop_range.filter(|_| transport.reports_ahead);
    let mut state = kTempoValid | kProjectTimeMusicValid | kBarPositionValid | kTimeSigValid;
    if transport.is_playing {
        state |= kPlaying;
    }
    if cycle.is_some() {
        state |= kCycleActive | kCycleValid;
    }
    let [cycle_start, cycle_end] = cycle.unwrap_or_default();
    ProcessContext {
        state: state as u32,
        sampleRate: rate,
        projectTimeSamples: (transport.seconds() * rate).round() as i64,
        systemTime: 0,
        continousTimeSamples: 0,
        projectTimeMusic: (transport.rounding)(transport.beat),
        barPositionMusic: transport.bar_start(),
        cycleStartMusic: cycle_start,
        cycleEndMusic: cycle_end,
        tempo: transport.tempo,
        timeSigNumerator: transport.signature[0].into(),
        timeSigDenominator: transport.signature[1].into(),
        chord: Chord { keyNote: 0, rootNote: 0, chordMask: 0 },
        smpteOffsetSubframes: 0,
        frameRate: FrameRate { framesPerSecond: 0, flags: 0 },
        samplesToNextClock: 0,
    }
}

/// Processes one block of an active plugin. Returns the audio and the plugin's output parameter changes.
pub fn process(
    processor: &ComPtr<IAudioProcessor>,
    block: &Block,
    frames: usize,
    mut context: Option<ProcessContext>,
) -> (Audio, Vec<Point>) {
    let [queues, outputs] = [&block.points[..], &[]].map(|points| ComWrapper::new(Queues::new(points)));
    let events = ComWrapper::new(EventList(block.events.clone()));
    let mut audio = Audio { left: vec![STALE_SAMPLE; frames], right: vec![STALE_SAMPLE; frames] };
    let mut channels = [audio.left.as_mut_ptr(), audio.right.as_mut_ptr()];
    let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
    let mut output = AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: buffers };
    let mut data = ProcessData {
        processMode: PROCESS_MODE,
        symbolicSampleSize: SAMPLE_SIZE,
        numSamples: frames as i32,
        numInputs: 0,
        numOutputs: (frames > 0).into(),
        inputs: null_mut(),
        outputs: if frames > 0 { &mut output } else { null_mut() },
        inputParameterChanges: pointer_to(&queues),
        outputParameterChanges: pointer_to(&outputs),
        inputEvents: pointer_to(&events),
        outputEvents: null_mut(),
        processContext: context.as_mut().map_or(null_mut(), from_mut),
    };
    IS_PROCESSING.set(true);
    // SAFETY: all that `data` points to outlives the call, and each channel has `frames` samples.
    expect_ok(unsafe { processor.process(&mut data) });
    IS_PROCESSING.set(false);
    (audio, outputs.points())
}

impl Vst3Instance {
    /// Encodes one block. Simultaneous events keep their order within the event list and within each parameter queue.
    pub(super) fn encode_block(&mut self, events: &[(u32, HostEvent)]) -> Block {
        let mut block = Block::default();
        for (sample, event) in events {
            match self.encode(*sample as i32, event) {
                Input::Point(point) => block.points.push(point),
                Input::Event(event) => block.events.push(event),
            }
        }
        block
    }

    pub(super) fn process(&mut self, block: &Block, frames: usize) -> Audio {
        let context = self.transport.map(|transport| process_context(transport, self.rate));
        let processor = &self.processor;
        let play = || process(processor, block, frames, context);
        // On Windows, a plugin that processes on the main thread reports a program change or a controller mid-block.
        // Blocks with parameter changes therefore run on a separate audio thread.
        let (audio, outputs) = match cfg!(windows) && !block.points.is_empty() {
            true => std::thread::scope(|scope| scope.spawn(play).join().unwrap()),
            false => play(),
        };
        self.transport = self.transport.map(|transport| transport.after(frames, self.rate));
        let max = &self.handler.max_values;
        let change =
            |Point { id, sample, value }| OutputChange { id, value: plain(value, max[&id]), time: sample as u32 };
        self.log().lock().output_changes.extend(outputs.into_iter().map(change));
        audio
    }

    pub(super) fn ensure_active(&mut self) {
        if !self.is_active {
            self.activate(self.rate);
        }
    }
}

impl Renderer for Vst3Instance {
    fn rate(&self) -> f64 {
        self.rate
    }

    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn parameter(&self, name: &str) -> &Parameter {
        self.find(name)
    }

    fn value(&mut self, name: &str) -> f64 {
        let Parameter { id, max, .. } = *self.find(name);
        // SAFETY: the controller is initialised.
        plain(unsafe { self.controller.getParamNormalized(id) }, max)
    }

    fn reset(&mut self) {
        for is_on in [0, 1].into_iter().filter(|_| self.is_active) {
            // SAFETY: the plugin is active, and no block is being processed.
            expect_ok(unsafe { self.processor.setProcessing(is_on) });
        }
    }

    fn process_block(&mut self, events: &[(u32, HostEvent)], frames: usize, audio: &mut Audio) {
        self.ensure_active();
        let events = with_echoes(self, events);
        let block = self.encode_block(&events);
        *audio = std::mem::take(audio).followed_by(self.process(&block, frames));
        self.run_main_thread();
    }
}
