//! Merges a block's parameter queues and its list of events into one sequence of messages, in order of time.

use super::event_order::EventSorter;
use super::events;
use super::parameters::{CHANNELS, MidiValues, Parameter, program_at};
use octavolt_engine::cc;
use octavolt_runtime::{HostParam, Message};
use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

/// The reader's lists never outgrow their initial capacity, so reading does not allocate.
pub struct Reader {
    cursors: Vec<Cursor>,
    sorter: EventSorter,
}

/// The next point of one queue.
#[derive(Clone, Copy)]
struct Cursor {
    parameter: Parameter,
    queue: i32,
    point: i32,
    sample: u32,
    value: f64,
}

/// The host's lists for one block.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    queues: Option<ComRef<'a, IParameterChanges>>,
    events: Option<ComRef<'a, IEventList>>,
}

impl<'a> Input<'a> {
    /// # Safety
    /// The lists in `data` are null, or valid for as long as the result lives.
    pub unsafe fn new(data: &'a ProcessData) -> Self {
        // SAFETY: the caller guarantees that both lists are null or valid.
        unsafe {
            Self { queues: ComRef::from_raw(data.inputParameterChanges), events: ComRef::from_raw(data.inputEvents) }
        }
    }

    /// Returns a point of a queue, or `None` past the queue's end and for an unknown parameter.
    fn point(self, queue: i32, point: i32) -> Option<Cursor> {
        let (mut sample, mut value) = (0, 0.0);
        // SAFETY: the list is valid, as `Input::new` requires, and the out pointers point to locals.
        unsafe {
            let points = ComRef::from_raw(self.queues?.getParameterData(queue))?;
            let exists = point < points.getPointCount() && points.getPoint(point, &mut sample, &mut value) == kResultOk;
            let parameter = exists.then(|| Parameter::with_id(points.getParameterId()))??;
            Some(Cursor { parameter, queue, point, sample: sample.max(0) as u32, value })
        }
    }

    fn first_points(self) -> impl Iterator<Item = Cursor> {
        // SAFETY: the list is valid, as `Input::new` requires.
        let count = self.queues.map_or(0, |queues| unsafe { queues.getParameterCount() });
        (0..count).filter_map(move |queue| self.point(queue, 0))
    }

    fn events(self) -> impl Iterator<Item = Event> {
        // SAFETY: the list is valid, as `Input::new` requires, and all zeros are a valid `Event` to write into.
        let at = move |index| unsafe {
            let mut event: Event = std::mem::zeroed();
            (self.events?.getEvent(index, &mut event) == kResultOk).then_some(event)
        };
        // SAFETY: the list is valid, as `Input::new` requires.
        (0..self.events.map_or(0, |events| unsafe { events.getEventCount() })).filter_map(at)
    }
}

impl Reader {
    pub fn new() -> Self {
        Self { cursors: Vec::with_capacity(Parameter::count()), sorter: EventSorter::new() }
    }

    /// Emits each message with its sample offset. At one offset the program change comes first, so that automation
    /// overrides it, then the parameter values, and then the MIDI controllers and the notes.
    pub fn read(&mut self, input: Input, midi_values: &MidiValues, mut emit: impl FnMut(u32, Message)) {
        self.cursors.clear();
        self.cursors.extend(input.first_points().take(Parameter::count()));
        self.skip_replayed_midi(input);
        if let Some(program) = self.cursors.iter().position(|cursor| matches!(cursor.parameter, Parameter::Program)) {
            self.cursors[..=program].rotate_right(1);
        }

        let Self { cursors, sorter } = self;
        let mut events = input.events().peekable();
        let time = |event: &Event| event.sampleOffset.max(0) as u32;
        while let Some(now) = cursors.iter().map(|cursor| cursor.sample).chain(events.peek().map(time)).min() {
            let mut emit = |message| emit(now, message);
            cursors.retain_mut(|cursor| {
                while cursor.sample <= now {
                    midi_values.set(cursor.parameter, cursor.value);
                    match cursor.parameter {
                        Parameter::Synth(param) => emit(Message::Value(param, cursor.value as f32)),
                        Parameter::Program => program_at(cursor.value)
                            .into_iter()
                            .for_each(|number| emit(Message::Program { channel: None, number })),
                        Parameter::Controller { channel, number } => events::controller(channel, number, cursor.value)
                            .into_iter()
                            .for_each(|event| sorter.push(event, |event| emit(Message::Play(event)))),
                    }
                    let Some(next) = input.point(cursor.queue, cursor.point + 1) else { return false };
                    *cursor = next;
                }
                true
            });
            while let Some(event) = events.next_if(|event| time(event) <= now) {
                // SAFETY: the event is from this block's list.
                unsafe { events::read_event(&event, |event| sorter.push(event, |event| emit(Message::Play(event)))) };
            }
            sorter.drain(|event| emit(Message::Play(event)));
        }
    }

    /// Skips program and controller values that are only a resend. After a load, some hosts send every parameter's
    /// value at the start of a block, which would replace the project's patch and move each parameter that has learned
    /// a controller. No performance moves most parameters at once, or more than the 120 controllers of one channel.
    fn skip_replayed_midi(&mut self, input: Input) {
        let (mut values, mut controllers) = (0, [0; CHANNELS]);
        for cursor in self.cursors.iter().filter(|cursor| cursor.sample == 0) {
            match cursor.parameter {
                Parameter::Synth(_) => values += 1,
                Parameter::Controller { channel, .. } => controllers[usize::from(channel)] += 1,
                Parameter::Program => {}
            }
        }
        self.cursors.retain_mut(|cursor| {
            let is_replayed = match cursor.parameter {
                _ if cursor.sample > 0 => false,
                Parameter::Synth(_) => false,
                // A pedal's release is harmless, and losing one would leave notes hanging.
                Parameter::Controller { number: cc::SUSTAIN | cc::SOSTENUTO, .. } if cursor.value < 0.5 => false,
                Parameter::Program => values > HostParam::all().len() / 2,
                Parameter::Controller { channel, .. } => {
                    controllers[usize::from(channel)] > u32::from(cc::ALL_SOUND_OFF)
                }
            };
            !is_replayed || input.point(cursor.queue, 1).map(|next| *cursor = next).is_some()
        });
    }
}
