//! Processing: events in, audio out.

use super::input::Input;
use super::lists::{EventList, Point, Queues};
use super::{LARGEST_BLOCK, PROCESS_MODE, SAMPLE_SIZE, Vst3Instance, context, expect_ok, pointer_to};
use crate::action::{Action, Cue};
use crate::instance::Audio;
use std::ptr::{from_mut, null_mut};
use vst3::ComWrapper;
use vst3::Steinberg::Vst::{AudioBusBuffers, AudioBusBuffers__type0, Event, IAudioProcessorTrait, ProcessData};

/// A host's buffers hold leftovers, not silence.
const LEFTOVER: f32 = 0.123;

impl Vst3Instance {
    /// Plays in blocks of 256. Times count from now. Cues on one sample keep their order as far as
    /// VST3 can: within the list of events, and within each parameter's queue.
    pub fn render(&mut self, cues: &[Cue], seconds: f64) -> Audio {
        self.render_in_blocks(cues, seconds, || 256)
    }

    /// Plays in blocks of the lengths that `length` gives.
    pub fn render_in_blocks(&mut self, cues: &[Cue], seconds: f64, mut length: impl FnMut() -> usize) -> Audio {
        if !self.is_active {
            self.activate(self.rate);
        }
        let rate = self.rate;
        let sample_of = |time: f64| (time * rate).round() as usize;
        let mut waiting: Vec<(usize, &Action)> = cues.iter().map(|(time, action)| (sample_of(*time), action)).collect();
        waiting.sort_by_key(|cue| cue.0);
        let mut waiting = waiting.into_iter().peekable();

        let (total, mut audio) = (sample_of(seconds), Audio::default());
        while audio.left.len() < total {
            let now = audio.left.len();
            let frames = length().clamp(1, LARGEST_BLOCK).min(total - now);
            let (mut points, mut events) = (self.echoes(), Vec::new());
            while let Some((sample, action)) = waiting.next_if(|cue| cue.0 < now + frames) {
                match self.encode((sample - now) as i32, action) {
                    Input::Point(point) => points.push(point),
                    Input::Event(event) => events.push(event),
                }
            }
            audio = audio.followed_by(self.process(points, events, frames));
        }
        audio
    }

    /// The values of the plugin's own edits, which reach its processor only through the host.
    fn echoes(&self) -> Vec<Point> {
        self.handler.take_echoes().into_iter().map(|(id, value)| Point { id, sample: 0, value }).collect()
    }

    /// Plays one block of an active plugin.
    pub(super) fn process(&mut self, points: Vec<Point>, events: Vec<Event>, frames: usize) -> Audio {
        let queues = ComWrapper::new(Queues::new(&points));
        let events = ComWrapper::new(EventList(events));
        let mut context = self.song.map(|song| context::describe(song, self.rate));
        let mut audio = Audio { left: vec![LEFTOVER; frames], right: vec![LEFTOVER; frames] };
        let mut channels = [audio.left.as_mut_ptr(), audio.right.as_mut_ptr()];
        let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let mut output = AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: buffers };
        let mut data = ProcessData {
            processMode: PROCESS_MODE,
            symbolicSampleSize: SAMPLE_SIZE,
            numSamples: frames as i32,
            numInputs: 0,
            numOutputs: 1,
            inputs: null_mut(),
            outputs: &mut output,
            inputParameterChanges: pointer_to(&queues),
            outputParameterChanges: null_mut(),
            inputEvents: pointer_to(&events),
            outputEvents: null_mut(),
            processContext: context.as_mut().map_or(null_mut(), from_mut),
        };
        // SAFETY: all that `data` points to outlives the call, and each channel has `frames` samples.
        expect_ok(unsafe { self.processor.process(&mut data) });
        self.song = self.song.map(|song| song.after(frames, self.rate));
        audio
    }
}
