//! Translates host events to VST3, in which notes are events and MIDI controllers are parameters.

use super::lists::Point;
use super::{com::expect_ok, instance::Vst3Instance};
use crate::events::{Expression, HostEvent, Note};
use crate::plugin::Plugin;
use vst3::Steinberg::Vst::ControllerNumbers_::{kAfterTouch, kPitchBend};
use vst3::Steinberg::Vst::Event_::{EventTypes, EventTypes_};
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::*;

/// One host event in VST3's form: an event, or a point in a parameter queue.
pub enum Input {
    Event(Event),
    Point(Point),
}

fn event(sample: i32, kind: EventTypes, body: Event__type0) -> Input {
    let r#type = kind as u16;
    Input::Event(Event { busIndex: 0, sampleOffset: sample, ppqPosition: 0.0, flags: 0, r#type, __field0: body })
}

fn note_on(sample: i32, Note { channel, key, id }: Note, velocity: f32, tuning: f32) -> Input {
    let body = NoteOnEvent { channel, pitch: key, tuning, velocity, length: 0, noteId: id };
    event(sample, EventTypes_::kNoteOnEvent, Event__type0 { noteOn: body })
}

fn note_off(sample: i32, Note { channel, key, id }: Note, velocity: f32) -> Input {
    let body = NoteOffEvent { channel, pitch: key, velocity, noteId: id, tuning: 0.0 };
    event(sample, EventTypes_::kNoteOffEvent, Event__type0 { noteOff: body })
}

fn poly_pressure(sample: i32, Note { channel, key, id }: Note, pressure: f32) -> Input {
    let body = PolyPressureEvent { channel, pitch: key, pressure, noteId: id };
    event(sample, EventTypes_::kPolyPressureEvent, Event__type0 { polyPressure: body })
}

/// Converts a note expression from CLAP's units. VST3 normalizes every type, and addresses the note by id alone.
fn expression(sample: i32, note: Note, kind: Expression, value: f64) -> Input {
    let (kind, value) = match kind {
        Expression::Pressure => return poly_pressure(sample, note, value as f32),
        Expression::Volume => (kVolumeTypeID, value / 4.0),
        Expression::Pan => (kPanTypeID, value),
        Expression::Tuning => (kTuningTypeID, 0.5 + value / 240.0),
        Expression::Vibrato => (kVibratoTypeID, value),
        Expression::Expression => (kExpressionTypeID, value),
        Expression::Brightness => (kBrightnessTypeID, value),
        _ => panic!("VST3 has nothing like {kind:?}"),
    };
    normalized_expression(sample, note.id, kind as u32, value)
}

fn normalized_expression(sample: i32, note: i32, kind: u32, value: f64) -> Input {
    let body = NoteExpressionValueEvent { typeId: kind, noteId: note, value };
    event(sample, EventTypes_::kNoteExpressionValueEvent, Event__type0 { noteExpressionValue: body })
}

fn system_exclusive(sample: i32, bytes: &'static [u8]) -> Input {
    let kind = DataEvent_::DataTypes_::kMidiSysEx as u32;
    let body = DataEvent { size: bytes.len() as u32, r#type: kind, bytes: bytes.as_ptr() };
    event(sample, EventTypes_::kDataEvent, Event__type0 { data: body })
}

impl Vst3Instance {
    /// Converts one event. Panics if VST3 has no equivalent for it.
    pub(super) fn encode(&mut self, sample: i32, host_event: &HostEvent) -> Input {
        match *host_event {
            HostEvent::Midi(bytes) => self.encode_midi(sample, bytes),
            HostEvent::SysEx(bytes) => system_exclusive(sample, bytes),
            HostEvent::ParamText(ref name, ref text) => {
                let value = self.parse(name, text).unwrap_or_else(|| panic!("{name} refuses {text:?}"));
                self.point(sample, name, value)
            }
            HostEvent::ParamValue(ref name, value) => self.point(sample, name, value),
            HostEvent::NoteOn(note, velocity) => note_on(sample, note, velocity as f32, 0.0),
            HostEvent::TunedNoteOn(note, cents) => note_on(sample, note, 1.0, cents),
            HostEvent::Vst3Expression(note, kind, value) => normalized_expression(sample, note, kind, value),
            HostEvent::NoteOff(note, velocity) => note_off(sample, note, velocity as f32),
            HostEvent::NoteExpression(note, kind, value) => expression(sample, note, kind, value),
            _ => panic!("VST3 has nothing like {host_event:?}"),
        }
    }

    fn point(&self, sample: i32, name: &str, value: f64) -> Input {
        let parameter = self.find(name);
        Input::Point(Point { id: parameter.id, sample, value: value / parameter.max })
    }

    fn encode_midi(&self, sample: i32, [status, first, second]: [u8; 3]) -> Input {
        let channel = i16::from(status & 0x0f);
        let note = Note { channel, key: first.into(), id: -1 };
        let controller = |number, value| Input::Point(Point { id: self.assignment(channel, number), sample, value });
        match status & 0xf0 {
            0x80 => note_off(sample, note, f32::from(second) / 127.0),
            0x90 => note_on(sample, note, f32::from(second) / 127.0, 0.0),
            0xa0 => poly_pressure(sample, note, f32::from(second) / 127.0),
            0xb0 => controller(first.into(), f64::from(second) / 127.0),
            0xc0 => {
                let id = self.program.expect("the plugin takes program changes");
                Input::Point(Point { id, sample, value: f64::from(first) / 127.0 })
            }
            0xd0 => controller(kAfterTouch as i16, f64::from(first) / 127.0),
            0xe0 => controller(kPitchBend as i16, (128.0 * f64::from(second) + f64::from(first)) / 16_383.0),
            _ => panic!("VST3 has nothing like the MIDI status {status:#x}"),
        }
    }

    /// Returns the id of the parameter to which the plugin maps a channel's MIDI controller.
    fn assignment(&self, channel: i16, number: CtrlNumber) -> ParamID {
        let mut id = 0;
        // SAFETY: `id` outlives the call.
        expect_ok(unsafe { self.mapping.getMidiControllerAssignment(0, channel, number, &mut id) });
        id
    }
}
