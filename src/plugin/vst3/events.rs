//! Translates VST3's events, controller values and process context for the engine.

use super::expressions::Expression;
use super::parameters::{BEND, PRESSURE, Parameter};
use octavolt_dsp::fixed::ZERO;
use octavolt_engine::{
    Bar, Event, NoteExpression, NoteId, NoteSelector, Transport, read_tuning_message, song_position,
};
use octavolt_runtime::{finite_unit, note_selector};
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{self, DataEvent_::DataTypes_::kMidiSysEx, ProcessContext};

fn target(channel: i16, key: i16, id: i32) -> NoteSelector {
    // Ids from −10,000 to −1,000 are reserved for plugins, and can come from an arpeggiator ahead of this one.
    note_selector(channel, key, Some(id).filter(|&id| id != -1))
}

/// Translates an event, and emits nothing for an unsupported one.
///
/// # Safety
/// The event comes from the host's list for the current block.
pub unsafe fn read_event(event: &Vst::Event, emit: impl FnMut(Event)) {
    let (is, body) = (|kind| event.r#type == kind as u16, &event.__field0);
    // SAFETY: the event's type selects the union's member, and the host keeps SysEx bytes valid for the block.
    let translated = unsafe {
        if is(kNoteOnEvent) {
            note_on(&body.noteOn)
        } else if is(kNoteOffEvent) {
            // A note-off is accepted whatever its velocity, or its note would be stuck.
            let Vst::NoteOffEvent { channel, pitch, velocity, noteId, .. } = body.noteOff;
            let velocity = finite_unit(velocity).unwrap_or(ZERO);
            Some(Event::NoteOff { target: target(channel, pitch, noteId), velocity })
        } else if is(kPolyPressureEvent) {
            let Vst::PolyPressureEvent { channel, pitch, pressure, noteId } = body.polyPressure;
            let (target, kind) = (target(channel, pitch, noteId), NoteExpression::Pressure);
            finite_unit(pressure).map(|value| Event::Expression { target, kind, value })
        } else if is(kNoteExpressionValueEvent) {
            expression(&body.noteExpressionValue)
        } else if is(kDataEvent) && body.data.r#type == kMidiSysEx as u32 && !body.data.bytes.is_null() {
            return read_tuning_message(std::slice::from_raw_parts(body.data.bytes, body.data.size as usize), emit);
        } else {
            None
        }
    };
    translated.into_iter().for_each(emit);
}

fn note_on(event: &Vst::NoteOnEvent) -> Option<Event> {
    let target = target(event.channel, event.pitch, event.noteId);
    // Hosts forward MIDI's note-on with velocity 0, which means note-off, unchanged.
    if event.velocity <= 0.0 {
        return Some(Event::NoteOff { target, velocity: ZERO });
    }
    let note = NoteId { channel: target.channel.unwrap_or(0), key: target.key?, id: target.id };
    // VST3's tuning is in cents, and the engine's in octaves.
    let detune = finite_unit(event.tuning / 1200.0).unwrap_or(ZERO);
    Some(Event::NoteOn { note, velocity: finite_unit(event.velocity)?, detune })
}

/// Translates a note expression, which addresses its note by the note id alone.
fn expression(event: &Vst::NoteExpressionValueEvent) -> Option<Event> {
    let (expression, target) = (Expression::with_id(event.typeId)?, target(-1, -1, event.noteId));
    let value = finite_unit(expression.value(event.value) as f32)?;
    target.id.map(|_| Event::Expression { target, kind: expression.kind, value })
}

/// Converts a controller parameter's value to a MIDI event, or returns `None` if the value is not finite.
pub fn controller(channel: u8, number: u8, normalized: f64) -> Option<Event> {
    let value = Some(normalized).filter(|value| value.is_finite())?.clamp(0.0, 1.0);
    let midi_value = (value * Parameter::Controller { channel, number }.max_plain()).round();
    Some(match number {
        PRESSURE => Event::ChannelPressure { channel, value: finite_unit(value as f32)? },
        BEND => Event::PitchBend { channel, value: midi_value as u16 },
        _ => Event::ControlChange { channel, number, value: midi_value as u8 },
    })
}

pub fn transport(context: &ProcessContext) -> Transport {
    let has = |flags| context.state & flags as u32 == flags as u32;
    let tempo = has(kTempoValid).then_some(context.tempo);
    let beats = has(kProjectTimeMusicValid).then_some(context.projectTimeMusic);
    let seconds = context.projectTimeSamples as f64 / context.sampleRate;
    let bar = || Bar::new(context.barPositionMusic, context.timeSigNumerator, context.timeSigDenominator);
    Transport {
        tempo,
        tempo_change: 0.0,
        position: song_position(beats, Some(seconds), tempo).filter(|_| has(kPlaying)),
        loop_range: has(kCycleActive | kCycleValid).then_some([context.cycleStartMusic, context.cycleEndMusic]),
        bar: has(kBarPositionValid | kTimeSigValid).then(bar),
    }
}
