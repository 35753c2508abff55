//! The framework's events as the engine's.

use super::TuningMessage;
use crate::plugin::message::{Message, finite};
use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;
use octavolt_dsp::fixed::ZERO;
use octavolt_engine::{Event, NoteExpression, NoteId, Target};

/// What the framework answers when a VST3 host asks for any controller's value. Ardour then plays that back after
/// a state has loaded, which would press the pedals and turn the volume down. No value of seven bits gives it.
const ECHO: f32 = 0.5;

/// A value from 0 to 1 as the whole number that MIDI had for it.
fn whole(value: f32, highest: u16) -> Option<u16> {
    value.is_finite().then(|| (value.clamp(0.0, 1.0) * f32::from(highest)).round() as u16)
}

fn target(voice_id: VoiceID, channel: Channel, key: Key) -> Target {
    Target { channel: channel.number(), key: key.number(), id: voice_id.id().filter(|&id| id >= 0) }
}

pub fn translate(event: NoteEvent<TuningMessage>, mut take: impl FnMut(Message)) {
    match event {
        NoteEvent::MidiProgramChange { channel, program, .. } => take(Message::Program { channel, number: program }),
        NoteEvent::MidiSysEx { message, .. } => message.read(|event| take(Message::Play(event))),
        _ => played(event).map(Message::Play).into_iter().for_each(take),
    }
}

/// `None` for an event that means nothing here, or whose value is not a number.
fn played(event: NoteEvent<TuningMessage>) -> Option<Event> {
    let express = |voice_id, channel, key, kind, value| {
        // For a number that the host has used before, the framework gives the key of the earlier note.
        let given = target(voice_id, channel, key);
        let is_by_number = given.id.is_some() && kind != NoteExpression::Pressure;
        let target = if is_by_number { Target { id: given.id, ..Target::default() } } else { given };
        Some(Event::Expression { target, kind, value: finite(value)? })
    };
    match event {
        // VST3 hosts pass on MIDI's short form of a note-off as it came.
        NoteEvent::NoteOn { voice_id, channel, key, velocity, .. } if velocity <= 0.0 => {
            Some(Event::NoteOff { target: target(voice_id, channel, key), velocity: ZERO })
        }
        NoteEvent::NoteOn { voice_id, channel, key, velocity, .. } => {
            let Target { channel, key, id } = target(voice_id, channel, key);
            Some(Event::NoteOn {
                note: NoteId { channel: channel.unwrap_or(0) % 16, key: key?, id },
                velocity: finite(velocity)?,
            })
        }
        // A note-off counts whatever its velocity, or its note would be stuck.
        NoteEvent::NoteOff { voice_id, channel, key, velocity, .. } => {
            Some(Event::NoteOff { target: target(voice_id, channel, key), velocity: finite(velocity).unwrap_or(ZERO) })
        }
        NoteEvent::Choke { voice_id, channel, key, .. } => Some(Event::Choke(target(voice_id, channel, key))),
        NoteEvent::PolyPressure { voice_id, channel, key, pressure, .. } => {
            express(voice_id, channel, key, NoteExpression::Pressure, pressure)
        }
        NoteEvent::PolyVolume { voice_id, channel, key, gain, .. } => {
            express(voice_id, channel, key, NoteExpression::Volume, gain)
        }
        NoteEvent::PolyPan { voice_id, channel, key, pan, .. } => {
            express(voice_id, channel, key, NoteExpression::Pan, pan)
        }
        NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
            express(voice_id, channel, key, NoteExpression::Tuning, tuning / 12.0)
        }
        NoteEvent::PolyVibrato { voice_id, channel, key, vibrato, .. } => {
            express(voice_id, channel, key, NoteExpression::Vibrato, vibrato)
        }
        // The framework's VST3 wrapper has these two the wrong way round.
        NoteEvent::PolyExpression { voice_id, channel, key, expression: value, .. } => {
            express(voice_id, channel, key, NoteExpression::Brightness, value)
        }
        NoteEvent::PolyBrightness { voice_id, channel, key, brightness: value, .. } => {
            express(voice_id, channel, key, NoteExpression::Expression, value)
        }
        NoteEvent::MidiCC { value: ECHO, .. } | NoteEvent::MidiChannelPressure { pressure: ECHO, .. } => None,
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            Some(Event::Pressure { channel, value: finite(pressure)? })
        }
        // Both 0.5 and 8192/16383 round to the centre.
        NoteEvent::MidiPitchBend { channel, value, .. } => Some(Event::Bend { channel, value: whole(value, 16_383)? }),
        NoteEvent::MidiCC { channel, cc, value, .. } if cc < 128 => {
            Some(Event::Control { channel, number: cc, value: whole(value, 127)? as u8 })
        }
        _ => None,
    }
}
