//! VST3's events, controller values and process context in the engine's terms.

use super::expressions::Expression;
use super::parameters::{BEND, PRESSURE, Parameter};
use octavolt_dsp::fixed::ZERO;
use octavolt_engine::{
    Bar, Event, NoteExpression, NoteId, NoteSelector, Transport, read_tuning_message, song_position,
};
use octavolt_runtime::{finite, note_selector};
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{self, DataEvent_::DataTypes_::kMidiSysEx, ProcessContext};

fn target(channel: i16, key: i16, id: i32) -> NoteSelector {
    // Ids from −10,000 to −1,000 are a plugin's own, and reach this one from an arpeggiator before it.
    note_selector(channel, key, Some(id).filter(|&id| id != -1))
}

/// Passes on what an event means here, if anything.
///
/// # Safety
/// The event is one from the host's list for the present block.
pub unsafe fn read_event(event: &Vst::Event, take: impl FnMut(Event)) {
    let (is, body) = (|kind| event.r#type == kind as u16, &event.__field0);
    // SAFETY: the event's type says which member of the union it has, and the host keeps a message's bytes for the block.
    let played = unsafe {
        if is(kNoteOnEvent) {
            note_on(&body.noteOn)
        } else if is(kNoteOffEvent) {
            // A note-off counts whatever its velocity, or its note would be stuck.
            let Vst::NoteOffEvent { channel, pitch, velocity, noteId, .. } = body.noteOff;
            Some(Event::NoteOff { target: target(channel, pitch, noteId), velocity: finite(velocity).unwrap_or(ZERO) })
        } else if is(kPolyPressureEvent) {
            let Vst::PolyPressureEvent { channel, pitch, pressure, noteId } = body.polyPressure;
            let (target, kind) = (target(channel, pitch, noteId), NoteExpression::Pressure);
            finite(pressure).map(|value| Event::Expression { target, kind, value })
        } else if is(kNoteExpressionValueEvent) {
            expression(&body.noteExpressionValue)
        } else if is(kDataEvent) && body.data.r#type == kMidiSysEx as u32 && !body.data.bytes.is_null() {
            return read_tuning_message(std::slice::from_raw_parts(body.data.bytes, body.data.size as usize), take);
        } else {
            None
        }
    };
    played.into_iter().for_each(take);
}

fn note_on(event: &Vst::NoteOnEvent) -> Option<Event> {
    let target = target(event.channel, event.pitch, event.noteId);
    // Hosts pass on MIDI's short form of a note-off as it came.
    if event.velocity <= 0.0 {
        return Some(Event::NoteOff { target, velocity: ZERO });
    }
    let note = NoteId { channel: target.channel.unwrap_or(0), key: target.key?, id: target.id };
    // VST3's tuning is in cents, and the engine's in octaves.
    let detune = finite(event.tuning / 1200.0).unwrap_or(ZERO);
    Some(Event::NoteOn { note, velocity: finite(event.velocity)?, detune })
}

/// An expression finds its note by the id alone.
fn expression(event: &Vst::NoteExpressionValueEvent) -> Option<Event> {
    let (expression, target) = (Expression::with_id(event.typeId)?, target(-1, -1, event.noteId));
    let value = finite(expression.value(event.value) as f32)?;
    target.id.map(|_| Event::Expression { target, kind: expression.kind, value })
}

/// `None` for a value that is not a number.
pub fn controller(channel: u8, number: u8, normalized: f64) -> Option<Event> {
    let value = Some(normalized).filter(|value| value.is_finite())?.clamp(0.0, 1.0);
    let whole = (value * Parameter::Controller { channel, number }.highest()).round();
    Some(match number {
        PRESSURE => Event::Pressure { channel, value: finite(value as f32)? },
        BEND => Event::Bend { channel, value: whole as u16 },
        _ => Event::Control { channel, number, value: whole as u8 },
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
