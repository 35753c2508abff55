//! The framework's events as the engine's.

use super::params::HostParams;
use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi};
use octavolt_dsp::fixed::{Unit, ZERO, unit};
use octavolt_engine::patch::ParamId;
use octavolt_engine::{Event, NoteExpression, NoteId, Target};

/// Large values saturate, and the engine clamps them further.
fn finite(value: f32) -> Option<Unit> {
    value.is_finite().then(|| unit(f64::from(value)))
}

/// A value from 0 to 1 as the whole number that MIDI had for it.
fn whole(value: f32, highest: u16) -> Option<u16> {
    value.is_finite().then(|| (value.clamp(0.0, 1.0) * f32::from(highest)).round() as u16)
}

fn target(voice_id: VoiceID, channel: Channel, key: Key) -> Target {
    Target { channel: channel.number(), key: key.number(), id: voice_id.id().filter(|&id| id >= 0) }
}

/// `None` for an event that means nothing here, or whose value is not a number.
pub fn translate(event: NoteEvent<()>, api: PluginApi, params: &HostParams) -> Option<Event> {
    let express = |voice_id, channel, key, kind, value| {
        Some(Event::Expression { target: target(voice_id, channel, key), kind, value: finite(value)? })
    };
    // The framework's VST3 wrapper has these two the wrong way round.
    let (brightness, expression) = match api {
        PluginApi::Vst3 => (NoteExpression::Expression, NoteExpression::Brightness),
        _ => (NoteExpression::Brightness, NoteExpression::Expression),
    };
    match event {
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
        NoteEvent::PolyModulation { voice_id, poly_modulation_id, normalized_offset, .. } => {
            // In CLAP a note's offset includes the one for all notes, which the knob has already.
            let param = ParamId::from_index(poly_modulation_id as usize)?;
            Some(Event::Modulation {
                id: voice_id,
                param,
                offset: finite(normalized_offset - params.host_modulation(param))?,
            })
        }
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
        NoteEvent::PolyExpression { voice_id, channel, key, expression: value, .. } => {
            express(voice_id, channel, key, expression, value)
        }
        NoteEvent::PolyBrightness { voice_id, channel, key, brightness: value, .. } => {
            express(voice_id, channel, key, brightness, value)
        }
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

pub fn note_end(note: NoteId, timing: u32) -> NoteEvent<()> {
    let voice_id = note.id.map_or(VoiceID::Wildcard, VoiceID::ID);
    NoteEvent::VoiceTerminated { timing, voice_id, channel: Channel::Number(note.channel), key: Key::Number(note.key) }
}
