//! CLAP's events as messages, and replies as CLAP's events.

use super::ids::ParamIds;
use crate::plugin::message::{Message, Reply, finite};
use clack_plugin::events::event_types::*;
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::events::{Event as _, EventFlags, Pckn};
use clack_plugin::prelude::{InputEvents, UnknownEvent};
use clap_sys::events::*;
use octavolt_dsp::fixed::ZERO;
use octavolt_engine::{Bar, Event, NoteExpression, NoteId, Target, Transport, read_tuning_message};

pub struct Input<'a> {
    pub ids: &'a ParamIds,
    pub events: &'a InputEvents<'a>,
    /// The song at the block's start.
    pub transport: Option<&'a TransportEvent>,
}

pub struct Output<'a> {
    ids: &'a ParamIds,
    events: Option<&'a clap_output_events>,
}

impl Input<'_> {
    /// Passes on each message with its sample.
    pub fn read(&self, mut take: impl FnMut(u32, Message)) {
        take(0, Message::Transport(self.transport.map(transport).unwrap_or_default()));
        for event in self.events {
            let mut take = |message| take(event.header().time(), message);
            match event.as_core_event() {
                Some(CoreEventSpace::MidiSysEx(event)) if !event.as_raw().buffer.is_null() => {
                    // SAFETY: the host keeps the bytes for as long as its list of events.
                    read_tuning_message(unsafe { event.data() }, |event| take(Message::Play(event)));
                }
                event => event.and_then(|event| self.translate(event)).into_iter().for_each(take),
            }
        }
    }

    /// `None` for an event that means nothing here, or whose value is not a number.
    fn translate(&self, event: CoreEventSpace) -> Option<Message> {
        Some(match event {
            CoreEventSpace::NoteOn(event) => {
                let Target { channel, key, id } = target(event.pckn());
                let note = NoteId { channel: channel.unwrap_or(0), key: key?, id };
                Message::Play(Event::NoteOn { note, velocity: finite(event.velocity() as f32)? })
            }
            // A note-off counts whatever its velocity, or its note would be stuck.
            CoreEventSpace::NoteOff(event) => {
                let velocity = finite(event.velocity() as f32).unwrap_or(ZERO);
                Message::Play(Event::NoteOff { target: target(event.pckn()), velocity })
            }
            CoreEventSpace::NoteChoke(event) => Message::Play(Event::Choke(target(event.pckn()))),
            CoreEventSpace::NoteExpression(event) => Message::Play(expression(event)?),
            CoreEventSpace::ParamValue(event) => {
                let place = self.ids.place(event.param_id()?)?;
                Message::Value { place, position: self.ids.share(place, event.value())? }
            }
            CoreEventSpace::ParamMod(event) => self.modulation(event)?,
            CoreEventSpace::Transport(event) => Message::Transport(transport(event)),
            CoreEventSpace::Midi(event) => match event.data() {
                [status @ 0xc0..=0xcf, number, _] => Message::Program { channel: status & 15, number },
                bytes => Message::Play(Event::from_midi(bytes)?),
            },
            _ => return None,
        })
    }

    fn modulation(&self, event: &ParamModEvent) -> Option<Message> {
        let place = self.ids.place(event.param_id()?)?;
        let amount = self.ids.share(place, event.amount())?;
        let target = target(event.pckn());
        if target.id.is_none() && target.key.is_none() {
            return Some(Message::Modulation { place, amount });
        }
        let param = Some(self.ids.spec(place).param).filter(|param| param.spec().is_per_voice())?;
        Some(Message::Play(Event::Modulation { target, param, offset: finite(amount)? }))
    }
}

/// A number out of its range matches anything, as −1 does.
fn target(address: Pckn) -> Target {
    let below = |number: i16, limit: u8| u8::try_from(number).ok().filter(|&number| number < limit);
    Target {
        channel: below(address.raw_channel(), 16),
        key: below(address.raw_key(), 128),
        id: Some(address.raw_note_id()).filter(|&id| id >= 0),
    }
}

fn expression(event: &NoteExpressionEvent) -> Option<Event> {
    let value = event.value() as f32;
    // clack's own list of the kinds lacks Expression.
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
    Some(Event::Expression { target: target(event.pckn()), kind, value: finite(value)? })
}

fn transport(event: &TransportEvent) -> Transport {
    let has = |flag| event.flags.contains(flag);
    let tempo = has(TransportFlags::HAS_TEMPO).then_some(event.tempo);
    let beats = has(TransportFlags::HAS_BEATS_TIMELINE).then(|| event.song_pos_beats.to_float());
    let seconds = has(TransportFlags::HAS_SECONDS_TIMELINE).then(|| event.song_pos_seconds.to_float());
    let position = beats.or_else(|| Some(seconds? / 60.0 * tempo?)).filter(|_| has(TransportFlags::IS_PLAYING));
    let is_looping = has(TransportFlags::IS_LOOP_ACTIVE) && beats.is_some();
    let has_bar = has(TransportFlags::HAS_TIME_SIGNATURE) && beats.is_some();
    let (numerator, denominator) = (event.time_signature_numerator, event.time_signature_denominator);
    Transport {
        tempo,
        tempo_change: tempo.map_or(0.0, |_| event.tempo_inc),
        position,
        cycle: is_looping.then(|| [event.loop_start_beats, event.loop_end_beats].map(|beat| beat.to_float())),
        bar: has_bar.then(|| Bar::new(event.bar_start.to_float(), numerator, denominator)),
    }
}

impl<'a> Output<'a> {
    /// # Safety
    /// `events` is null, or the host's list for as long as the result lives.
    pub unsafe fn new(ids: &'a ParamIds, events: *const clap_output_events) -> Self {
        // SAFETY: the caller vouches for it.
        Self { ids, events: unsafe { events.as_ref() } }
    }

    pub fn send(&mut self, sample: u32, reply: Reply) {
        match reply {
            // The host has the MIDI message to record. A lane beside it would fight it in playback.
            Reply::Moved { place, position } => {
                self.push(self.ids.value_event(sample, place, position).with_flags(EventFlags::DONT_RECORD).as_ref());
            }
            Reply::Ended(NoteId { channel, key, id }) => {
                let address = Pckn::from_raw(0, channel.into(), key.into(), id.unwrap_or(-1));
                self.push(NoteEndEvent::new(sample, address).as_ref());
            }
        }
    }

    /// A host without room for it only shows an old value, or keeps a note's modulation a little longer.
    fn push(&mut self, event: &UnknownEvent) {
        if let Some(list @ clap_output_events { try_push: Some(try_push), .. }) = self.events {
            // SAFETY: the list is the host's, and it copies the event.
            unsafe { try_push(list, event.as_raw()) };
        }
    }
}
