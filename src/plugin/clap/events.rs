//! Translates CLAP's input events to the runtime's messages, and the runtime's output events to CLAP's.

use clack_plugin::events::event_types::*;
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::events::{Event as _, EventFlags, Pckn};
use clack_plugin::prelude::{ClapId, EventHeader, InputEvents, UnknownEvent};
use clap_sys::events::*;
use octavolt_dsp::fixed::ZERO;
use octavolt_engine::{Bar, Event, NoteExpression, NoteId, NoteSelector, Transport, song_position};
use octavolt_runtime::{Gesture, HostParam, Message, OutputEvent, SharedState, finite_unit, note_selector, read_midi};

#[derive(Clone, Copy)]
pub struct Output<'a>(Option<&'a clap_output_events>);

/// Converts a value to CLAP's plain value: 0 to 1 for a continuous parameter, and the step number for any other.
pub fn plain(param: &HostParam, value: i32) -> f64 {
    if param.steps().is_some() { value.into() } else { param.normalize(value).into() }
}

/// Converts a plain value or a modulation amount to a fraction of the host parameter's range.
pub fn normalize(param: &HostParam, plain: f64) -> f32 {
    plain as f32 / param.steps().unwrap_or(1) as f32
}

/// # Safety
/// `events` is null, or the host's list for as long as the result lives.
pub unsafe fn input<'a>(events: *const clap_input_events) -> &'a InputEvents<'a> {
    const NONE: &InputEvents = &InputEvents::empty();
    // SAFETY: the caller guarantees that `events` is null or valid.
    unsafe { events.as_ref().map_or(NONE, |events| InputEvents::from_raw(events)) }
}

pub fn transport_at_start(event: Option<&clap_event_transport>) -> Message {
    // Some hosts leave this event's header empty, and clack would panic on that.
    let header = *EventHeader::<TransportEvent>::new_core(0, EventFlags::empty()).as_raw();
    let event = event.map(|event| clap_event_transport { header, ..*event });
    Message::Transport(event.as_ref().map(TransportEvent::from_raw_ref).map(transport).unwrap_or_default())
}

/// Translates each event, and emits the message with its sample offset.
pub fn read(events: &InputEvents, mut emit: impl FnMut(u32, Message)) {
    for event in events {
        let emit = |message| emit(event.header().time(), message);
        match event.as_core_event() {
            Some(CoreEventSpace::Midi(event)) => read_midi(&event.data(), emit),
            Some(CoreEventSpace::MidiSysEx(event)) if !event.as_raw().buffer.is_null() => {
                // SAFETY: the buffer is not null, and the host keeps it valid for as long as the event list.
                read_midi(unsafe { event.data() }, emit);
            }
            event => event.and_then(translate).into_iter().for_each(emit),
        }
    }
}

/// Translates an event, or returns `None` if it is unsupported or its value is not finite.
fn translate(event: CoreEventSpace) -> Option<Message> {
    Some(match event {
        CoreEventSpace::NoteOn(event) => {
            let NoteSelector { channel, key, id } = target(event.pckn());
            let note = NoteId { channel: channel.unwrap_or(0), key: key?, id };
            Message::Play(Event::NoteOn { note, velocity: finite_unit(event.velocity() as f32)?, detune: ZERO })
        }
        // A note-off is accepted whatever its velocity, or its note would be stuck.
        CoreEventSpace::NoteOff(event) => {
            let velocity = finite_unit(event.velocity() as f32).unwrap_or(ZERO);
            Message::Play(Event::NoteOff { target: target(event.pckn()), velocity })
        }
        CoreEventSpace::NoteChoke(event) => Message::Play(Event::Choke(target(event.pckn()))),
        CoreEventSpace::NoteExpression(event) => Message::Play(expression(event)?),
        CoreEventSpace::ParamValue(event) => {
            let param = HostParam::with_id(event.param_id()?.get())?;
            Message::Value(param, normalize(param, event.value()))
        }
        CoreEventSpace::ParamMod(event) => modulation(event)?,
        CoreEventSpace::Transport(event) => Message::Transport(transport(event)),
        _ => return None,
    })
}

fn modulation(event: &ParamModEvent) -> Option<Message> {
    let (param, target) = (HostParam::with_id(event.param_id()?.get())?, target(event.pckn()));
    let amount = normalize(param, event.amount());
    if target.id.is_none() && target.key.is_none() {
        return Some(Message::Modulation(param, amount));
    }
    let param = Some(param.param).filter(|param| param.spec().is_per_voice())?;
    Some(Message::Play(Event::Modulation { target, param, offset: finite_unit(amount)? }))
}

fn target(address: Pckn) -> NoteSelector {
    note_selector(address.raw_channel(), address.raw_key(), Some(address.raw_note_id()).filter(|&id| id >= 0))
}

fn expression(event: &NoteExpressionEvent) -> Option<Event> {
    let value = event.value() as f32;
    // clack's enum of note expressions lacks Expression, so this matches the raw id.
    let (kind, value) = match event.as_raw().expression_id {
        CLAP_NOTE_EXPRESSION_VOLUME => (NoteExpression::Volume, value),
        CLAP_NOTE_EXPRESSION_PAN => (NoteExpression::Pan, 2.0 * value - 1.0),
        CLAP_NOTE_EXPRESSION_TUNING => (NoteExpression::Tuning, value / 12.0),
        CLAP_NOTE_EXPRESSION_VIBRATO => (NoteExpression::Vibrato, value),
        CLAP_NOTE_EXPRESSION_EXPRESSION => (NoteExpression::Expression, value),
        CLAP_NOTE_EXPRESSION_BRIGHTNESS => (NoteExpression::Brightness, value),
        CLAP_NOTE_EXPRESSION_PRESSURE => (NoteExpression::Pressure, value),
        _ => return None,
    };
    Some(Event::Expression { target: target(event.pckn()), kind, value: finite_unit(value)? })
}

fn transport(event: &TransportEvent) -> Transport {
    let has = |flag| event.flags.contains(flag);
    let tempo = has(TransportFlags::HAS_TEMPO).then_some(event.tempo);
    let beats = has(TransportFlags::HAS_BEATS_TIMELINE).then(|| event.song_pos_beats.to_float());
    let seconds = has(TransportFlags::HAS_SECONDS_TIMELINE).then(|| event.song_pos_seconds.to_float());
    let position = song_position(beats, seconds, tempo).filter(|_| has(TransportFlags::IS_PLAYING));
    let is_looping = has(TransportFlags::IS_LOOP_ACTIVE) && beats.is_some();
    let has_bar = has(TransportFlags::HAS_TIME_SIGNATURE) && beats.is_some();
    let (numerator, denominator) = (event.time_signature_numerator, event.time_signature_denominator);
    Transport {
        tempo,
        tempo_change: tempo.map_or(0.0, |_| event.tempo_inc),
        position,
        loop_range: is_looping.then(|| [event.loop_start_beats, event.loop_end_beats].map(|beat| beat.to_float())),
        bar: has_bar.then(|| Bar::new(event.bar_start.to_float(), numerator, denominator)),
    }
}

fn value_event(sample: u32, param: &HostParam, value: i32) -> ParamValueEvent {
    ParamValueEvent::new(sample, ClapId::new(param.id), Pckn::match_all(), plain(param, value))
}

impl Output<'_> {
    /// # Safety
    /// `events` is null, or the host's list for as long as the result lives.
    pub unsafe fn new(events: *const clap_output_events) -> Self {
        // SAFETY: the caller guarantees that `events` is null or valid.
        Self(unsafe { events.as_ref() })
    }

    pub fn send_gestures(self, shared: &SharedState) {
        while let Some((param, gesture)) = shared.take_gesture() {
            match gesture {
                Gesture::Begin => self.push(ParamGestureBeginEvent::new(0, ClapId::new(param.id)).as_ref()),
                Gesture::Value(value) => {
                    self.push(value_event(0, param, value).with_flags(EventFlags::IS_LIVE).as_ref())
                }
                Gesture::End => self.push(ParamGestureEndEvent::new(0, ClapId::new(param.id)).as_ref()),
            }
        }
    }

    pub fn send(self, sample: u32, event: OutputEvent) {
        match event {
            // The host records the MIDI message itself. Automation recorded as well would conflict with it in playback.
            OutputEvent::Value(param, value) => {
                self.push(value_event(sample, param, value).with_flags(EventFlags::DONT_RECORD).as_ref());
            }
            OutputEvent::NoteEnded(NoteId { channel, key, id }) => {
                let address = Pckn::from_raw(0, channel.into(), key.into(), id.unwrap_or(-1));
                self.push(NoteEndEvent::new(sample, address).as_ref());
            }
        }
    }

    /// Pushes an event. If the host drops it, the host only shows a stale value or modulates a note a little longer.
    fn push(self, event: &UnknownEvent) {
        if let Some(list @ clap_output_events { try_push: Some(try_push), .. }) = self.0 {
            // SAFETY: the list is valid, as `Output::new` requires, and the host copies the event.
            unsafe { try_push(list, event.as_raw()) };
        }
    }
}
