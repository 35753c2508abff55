//! Tests of MIDI learn, and of how it interacts with the host's automation and modulation.

use crate::support::*;
use serde_json::json;

in_both_formats!(a_learned_controller_is_sample_accurate_and_sends_no_gesture,);

const LEVEL: &str = "Osc 1 Level";

/// Opens an instance that plays a sine, with controller `number` mapped to its level.
pub fn learned<P: Plugin>(settings: &str, number: u8) -> P {
    open_with(&format!("{SINE}{settings}"), "midi_map", json!({ number.to_string(): "osc_1_level" }))
}

fn modulate(time: f64, amount: f64) -> TimedEvent {
    (time, HostEvent::ParamMod(Note::ANY, LEVEL.into(), amount))
}

#[track_caller]
fn assert_level(synth: &mut ClapInstance, events: &[TimedEvent], expected: f64) {
    assert_near(peak(span(&synth.render(events, 0.3).left, 0.2, 0.3)) / OSC_PEAK, expected, 0.004);
}

fn a_learned_controller_is_sample_accurate_and_sends_no_gesture<P: Plugin>() {
    let mut synth = learned::<P>("", 20);
    synth.render(&[(0.0, HostEvent::NoteOn(Note::new(60, 1), 1.0)), off(0.0, 60)], 0.001);
    synth.render(&[cc(10.0 / RATE, 20, 16), cc(100.0 / RATE, 20, 32)], 0.3);
    let id = synth.parameter(LEVEL).id;
    let edit = |time, value| OutputChange { id, value, time };
    assert_eq!(synth.output_changes(), [edit(10, 0.125), edit(100, 0.25)]);
    assert_eq!(synth.gestures(), []);
    assert_eq!(synth.value(LEVEL), 0.25);
    assert_eq!(synth.state()["params"]["osc_1_level"], json!({ "f32": 0.25 }));
}

#[test]
fn the_hosts_modulation_adds_to_a_learned_value_and_its_automation_replaces_it() {
    let mut synth = learned::<ClapInstance>("", 20);
    assert_level(&mut synth, &[on(0.0, 69), cc(0.0, 20, 32)], 0.25);
    assert_level(&mut synth, &[modulate(0.0, 0.1)], 0.35);
    assert_level(&mut synth, &[cc(0.0, 20, 64)], 0.6);
    assert_level(&mut synth, &[modulate(0.0, 0.0), cc(0.001, 20, 0), set(0.002, LEVEL, "50")], 0.5);
    assert_level(&mut synth, &[set(0.001, LEVEL, "90"), cc(0.002, 20, 32)], 0.25);
    assert_eq!(synth.text(LEVEL), "25 %");
}

#[test]
fn a_value_that_is_set_while_modulation_is_clamped_is_kept() {
    for is_flushed in [false, true] {
        let mut synth = synth(&format!("{SINE}{LEVEL}=90"));
        assert_level(&mut synth, &[on(0.0, 69), modulate(0.0, 0.6)], 1.0);
        assert_eq!(synth.text(LEVEL), "90 %");
        let mut events = vec![set(0.0, LEVEL, "50"), modulate(0.001, 0.0)];
        if is_flushed {
            synth.flush(&Vec::from_iter(events.drain(..).map(|event| (0, event.1))));
        }
        assert_level(&mut synth, &events, 0.5);
        assert_eq!(parse_state(&synth.save())["params"]["osc_1_level"], json!({ "f32": 0.5 }));
    }
}
