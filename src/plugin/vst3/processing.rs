//! The audio processor interface, which renders the host's blocks.

use super::component::{Component, forward};
use super::events;
use super::input::Input;
use crate::plugin::ffi::forbid_allocation;
use octavolt_engine::LATENCY;
use octavolt_runtime::{HostBlock, Message, OutputEvent, Processor};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;
use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{TBool, kInvalidArgument, kResultFalse, kResultOk, tresult};

impl IAudioProcessorTrait for Component {
    forward! {
        getBusArrangement(direction: BusDirection, index: i32, speakers: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: i32) -> tresult;
    }

    /// Accepts only the arrangement with no input and one stereo output.
    unsafe fn setBusArrangements(&self, _: *mut u64, inputs: i32, speakers: *mut u64, outputs: i32) -> tresult {
        // SAFETY: this runs only if there is one output, so `speakers` is null or points to its arrangement.
        let is_stereo = || unsafe { speakers.as_ref() }.is_some_and(|speakers| speakers.count_ones() == 2);
        if inputs == 0 && outputs == 1 && is_stereo() { kResultOk } else { kResultFalse }
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        LATENCY as u32
    }

    /// Reports an infinite tail while the editor is open, since its keyboard cannot wake a suspended VST3 plugin.
    unsafe fn getTailSamples(&self) -> u32 {
        if self.shared().monitor.is_enabled() { u32::MAX } else { self.shared().tail_samples() }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's arguments go unchanged to nice-plug's version of the same callback.
        unsafe {
            // The tail is counted in samples, and a host may ask for it before the activation.
            setup.as_ref().into_iter().for_each(|setup| self.shared().monitor.set_sample_rate(setup.sampleRate as f32));
            self.wrapper.setupProcessing(setup)
        }
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        self.automated.clear();
        // SAFETY: the host's arguments go unchanged to nice-plug's version of the same callback.
        unsafe { self.wrapper.setProcessing(is_on) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: `data` is null, or valid for this call.
        let Some(data) = (unsafe { data.as_ref() }) else { return kInvalidArgument };
        let Ok(mut reader) = self.reader.try_lock() else { return kResultFalse };
        // SAFETY: the host keeps the pointers in `data` null or valid for this call.
        let (input, context, has_audio) = unsafe { (Input::new(data), data.processContext.as_ref(), has_audio(data)) };
        if !self.is_active.load(Relaxed) {
            let receive = |_, message| self.shared().receive(message);
            forbid_allocation(|| reader.read(input, &self.connection.midi_values, receive));
            return kResultOk;
        }

        let (transport, one_second) =
            (context.map(events::transport).unwrap_or_default(), self.shared().monitor.sample_rate() as u64);
        let mut render = |processor: &mut Processor, channels: [&mut [f32]; 2]| {
            let read = |block: &mut HostBlock| {
                if has_audio {
                    block.handle(0, Message::Transport(transport));
                }
                reader.read(input, &self.connection.midi_values, |sample, message| {
                    if let (Message::Value(param, _), Some(_)) = (message, transport.position) {
                        self.automated.mark(param, one_second);
                    }
                    block.handle(sample, message);
                });
            };
            let mut output = |sample: u32, event| {
                if let OutputEvent::Value(param, value) = event {
                    self.automated.mark(param, one_second);
                    // SAFETY: the host keeps the list null or valid for this call.
                    unsafe { report(data.outputParameterChanges, param.id, sample, param.normalize(value).into()) };
                }
            };
            processor.process(if has_audio { channels } else { [&mut [], &mut []] }, read, &mut output)
        };

        // nice-plug gets the buffers without the events, so that it does not split the block. It would skip a call
        // without audio, whose events must still be applied, so it then gets a dummy buffer of one sample.
        let mut unused = [[0.0]; 2];
        let mut channels = unused.each_mut().map(|channel| channel.as_mut_ptr());
        let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let mut bus = AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: buffers };
        let mut audio = ProcessData {
            numSamples: if has_audio { data.numSamples } else { 1 },
            numOutputs: 1,
            outputs: if has_audio { data.outputs } else { &raw mut bus },
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            inputParameterChanges: null_mut(),
            inputEvents: null_mut(),
            processContext: null_mut(),
            ..*data
        };
        // SAFETY: `outputs` is the host's stereo bus or the dummy above, and both outlive the call.
        let process = || unsafe {
            (*audio.outputs).silenceFlags = 0;
            self.wrapper.process(&mut audio)
        };
        let (result, _) = forbid_allocation(|| self.instance.with_renderer(&mut render, process));
        self.automated.advance(data.numSamples.max(0) as u32);
        result
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward! {
        getProcessContextRequirements() -> u32;
    }
}

/// # Safety
/// `data.outputs` is null or valid.
unsafe fn has_audio(data: &ProcessData) -> bool {
    let has_output = data.numSamples > 0 && data.numOutputs > 0;
    // SAFETY: both members of the union are pointers, so either can be read.
    let is_stereo = |bus: &AudioBusBuffers| bus.numChannels == 2 && !unsafe { bus.__field0.channelBuffers32 }.is_null();
    // SAFETY: the caller guarantees that `data.outputs` is null or valid.
    has_output && unsafe { data.outputs.as_ref() }.is_some_and(is_stereo)
}

/// Adds a point to the output parameter changes. If the host drops it, the host only shows a stale value.
///
/// # Safety
/// `changes` is null, or the host's list for the current block.
unsafe fn report(changes: *mut IParameterChanges, id: ParamID, sample: u32, value: f64) -> Option<tresult> {
    let mut index = 0;
    // SAFETY: the caller guarantees the list, which owns the queue that it returns, and `index` is a local.
    unsafe {
        let queue = ComRef::from_raw(ComRef::from_raw(changes)?.addParameterData(&id, &mut index))?;
        Some(queue.addPoint(sample as i32, value, &mut index))
    }
}
