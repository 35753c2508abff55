//! The audio processor.

use super::component::{Component, forward};
use super::events;
use super::input::Input;
use crate::plugin::ffi::forbid_allocation;
use octavolt_engine::LATENCY;
use octavolt_runtime::{Block, Message, Processor, Reply};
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

    /// There is no input, and one stereo output.
    unsafe fn setBusArrangements(&self, _: *mut u64, inputs: i32, speakers: *mut u64, outputs: i32) -> tresult {
        // SAFETY: the host gives an arrangement for each output.
        let is_stereo = || unsafe { speakers.as_ref() }.is_some_and(|speakers| speakers.count_ones() == 2);
        if inputs == 0 && outputs == 1 && is_stereo() { kResultOk } else { kResultFalse }
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        LATENCY as u32
    }

    /// Nothing can wake a VST3 that its host has stopped after its tail, so an open editor's keyboard needs one without end.
    unsafe fn getTailSamples(&self) -> u32 {
        if self.shared().monitor.is_watched() { u32::MAX } else { self.shared().tail_samples() }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: this is the host's call, passed on as it came.
        unsafe {
            // The tail is counted in samples, and a host may ask for it before the activation.
            setup.as_ref().into_iter().for_each(|setup| self.shared().monitor.set_rate(setup.sampleRate as f32));
            self.wrapper.setupProcessing(setup)
        }
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        self.busy_lanes.clear();
        // SAFETY: this is the host's call, passed on as it came.
        unsafe { self.wrapper.setProcessing(is_on) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the block is null or the host's.
        let Some(data) = (unsafe { data.as_ref() }) else { return kInvalidArgument };
        let Ok(mut reader) = self.reader.try_lock() else { return kResultFalse };
        // SAFETY: the block's pointers are null or valid for this call.
        let (input, context, has_audio) = unsafe { (Input::new(data), data.processContext.as_ref(), has_audio(data)) };
        if !self.is_active.load(Relaxed) {
            let receive = |_, message| self.shared().receive(message);
            forbid_allocation(|| reader.read(input, &self.connection.midi_values, receive));
            return kResultOk;
        }

        let (transport, second) =
            (context.map(events::transport).unwrap_or_default(), self.shared().monitor.rate() as u64);
        let mut play = |processor: &mut Processor, channels: [&mut [f32]; 2]| {
            let read = |block: &mut Block| {
                if has_audio {
                    block.take(0, Message::Transport(transport));
                }
                reader.read(input, &self.connection.midi_values, |sample, message| {
                    if let (Message::Value(param, _), Some(_)) = (message, transport.position) {
                        self.busy_lanes.mark(param, second);
                    }
                    block.take(sample, message);
                });
            };
            let mut reply = |sample: u32, reply| {
                if let Reply::Value(param, value) = reply {
                    self.busy_lanes.mark(param, second);
                    // SAFETY: the list is null or valid for this call.
                    unsafe { report(data.outputParameterChanges, param.id, sample, param.normalize(value).into()) };
                }
            };
            processor.process(if has_audio { channels } else { [&mut [], &mut []] }, read, &mut reply)
        };

        // The wrapper gets the buffers alone, so it does not split the block. It would skip a call without audio, whose
        // events must be played too, so it then gets one sample that nobody uses.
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
        // SAFETY: the output is the host's or the one above, and both outlive the call.
        let process = || unsafe {
            (*audio.outputs).silenceFlags = 0;
            self.wrapper.process(&mut audio)
        };
        let (result, _) = forbid_allocation(|| self.instance.with_block(&mut play, process));
        self.busy_lanes.advance(data.numSamples.max(0) as u32);
        result
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward! {
        getProcessContextRequirements() -> u32;
    }
}

/// # Safety
/// The block's outputs are null or valid.
unsafe fn has_audio(data: &ProcessData) -> bool {
    let is_wanted = data.numSamples > 0 && data.numOutputs > 0;
    // SAFETY: the caller vouches for the outputs, and both members of the union are pointers.
    let is_stereo = |bus: &AudioBusBuffers| bus.numChannels == 2 && !unsafe { bus.__field0.channelBuffers32 }.is_null();
    // SAFETY: as above.
    is_wanted && unsafe { data.outputs.as_ref() }.is_some_and(is_stereo)
}

/// A host without room for the value only shows an old one.
///
/// # Safety
/// `changes` is null, or the host's list for the present block.
unsafe fn report(changes: *mut IParameterChanges, id: ParamID, sample: u32, value: f64) -> Option<tresult> {
    let mut index = 0;
    // SAFETY: the caller vouches for the list, and there is room for the index.
    unsafe {
        let queue = ComRef::from_raw(ComRef::from_raw(changes)?.addParameterData(&id, &mut index))?;
        Some(queue.addPoint(sample as i32, value, &mut index))
    }
}
