//! Tests of what is specific to the VST3 wrapper: note expressions, controllers and programs as parameters, and buses.

use crate::browsing::patch_name;
use crate::midi_learn::learned;
use crate::support::*;

/// Returns the level in dB of a held note after these events.
fn level_after(settings: &str, events: &[TimedEvent]) -> f64 {
    let events = [&[(0.0, HostEvent::NoteOn(Note::new(69, 1), 1.0))], events].concat();
    db(peak(span(&vst3(&format!("{SINE}{settings}")).render(&events, 0.3).left, 0.2, 0.3)) / OSC_PEAK)
}

#[test]
fn a_process_call_without_audio_applies_its_events() {
    let mut synth = vst3(SINE);
    synth.activate(RATE);
    assert_near(measured_key(&synth.flush(&[(0, on(0.0, 60).1)]).render(&[], 0.3).left, 0.1, 0.3), 60.0, 0.01);
    assert_silent(span(&synth.flush(&[(0, off(0.0, 60).1)]).render(&[], 0.6).left, 0.5, 0.6));
}

#[test]
fn a_controller_value_of_exactly_one_half_is_applied() {
    let half = |name: &str| [(0.05, HostEvent::ParamValue(format!("MIDI CC {name} Ch. 1"), 0.5))];
    assert_near(level_after("", &half("7")), 40.0 * f64::log10(64.0 / 127.0), 0.01);
    assert_near(level_after(&route(1, "Channel Pressure", -100.0, "Amp Level"), &half("Pressure")), db(0.5), 0.01);
}

#[test]
fn a_note_ons_tuning_is_in_cents_and_the_tuning_expression_adds_to_it() {
    let note = Note::new(69, 1);
    let events =
        [(0.0, HostEvent::TunedNoteOn(note, 50.0)), (0.3, HostEvent::NoteExpression(note, Expression::Tuning, 2.0))];
    let audio = vst3(SINE).render(&events, 0.6).left;
    assert_near(measured_key(&audio, 0.1, 0.3), 69.5, 0.001);
    assert_near(measured_key(&audio, 0.4, 0.6), 71.5, 0.001);
}

#[test]
fn a_note_without_an_id_does_not_retune_the_tail_on_its_key() {
    let events = [on(0.0, 69), off(0.05, 69), (0.1, HostEvent::TunedNoteOn(Note::new(69, -1), 700.0))];
    let audio = vst3(&format!("{SINE}Amp Release=10 s")).render(&events, 0.4).left;
    assert_eq!(sounding_keys(&audio, 0.2, 0.4, &[69, 76]), [69, 76]);
}

#[test]
fn a_held_note_follows_its_expression_after_many_other_notes() {
    let (held, mut events) = (Note::new(69, 1), Vec::new());
    for (time, note) in (0..100).map(|n| (0.004 * f64::from(n), Note::new(40, n + 2))) {
        events.extend([(time, HostEvent::NoteOn(note, 1.0)), (time + 0.002, HostEvent::NoteOff(note, 0.0))]);
    }
    events
        .extend([(0.0, HostEvent::NoteOn(held, 1.0)), (0.5, HostEvent::NoteExpression(held, Expression::Tuning, 2.0))]);
    assert_near(measured_key(&vst3(&format!("{SINE}Amp Release=0")).render(&events, 0.8).left, 0.6, 0.8), 71.0, 0.001);
}

#[test]
fn the_default_of_each_expression_changes_nothing() {
    let sources = ["Poly Pressure", "CC 74", "Expression"].into_iter().zip(1..);
    let routes: String = sources.map(|(source, slot)| route(slot, source, -20.0, "Amp Level")).collect();
    let expressions = vst3("").expressions();
    let defaults = expressions.iter().map(|&(kind, default)| (0.0, HostEvent::Vst3Expression(1, kind, default)));
    let render = |more: Vec<TimedEvent>| {
        vst3(&routes).render(&[vec![(0.0, HostEvent::NoteOn(Note::new(69, 1), 1.0))], more].concat(), 0.2)
    };
    assert!(expressions.len() == 7 && render(defaults.collect()) == render(Vec::new()));
}

#[test]
fn the_physical_ui_mapping_drives_pitch_slide_and_pressure() {
    let [x_axis, y_axis, pressure] = vst3("").physical_ui_mapping();
    for (kind, source) in [(y_axis, "CC 74"), (pressure, "Poly Pressure")] {
        let level =
            level_after(&route(1, source, -50.0, "Amp Level"), &[(0.0, HostEvent::Vst3Expression(1, kind, 1.0))]);
        assert_near(level, db(0.5), 0.01);
    }
    let events = [HostEvent::NoteOn(Note::new(69, 1), 1.0), HostEvent::Vst3Expression(1, x_axis, 0.5 + 3.0 / 240.0)];
    assert_near(measured_key(&vst3(SINE).render(&events.map(|event| (0.0, event)), 0.3).left, 0.1, 0.3), 72.0, 0.001);
}

#[test]
fn the_tail_and_the_latency_are_known_before_the_activation() {
    let mut synth = vst3("Reverb Mix=50; Reverb Decay=10 s");
    assert!((10.0..30.0).contains(&synth.tail()) && synth.latency() == LATENCY);
    synth.render(&[], 0.01);
    assert_eq!(synth.calls(), []);
}

#[test]
fn a_stereo_output_is_accepted_beside_a_null_list_of_inputs() {
    assert_eq!([0b11, 0b1, 0b11_1111].map(|speakers| vst3("").accepts_output(speakers)), [true, false, false]);
}

/// Hosts hide parameters whose names start with "MIDI CC", and projects store their ids.
#[test]
fn the_controller_parameters_keep_their_ids_and_their_midi_cc_names() {
    let synth = vst3("");
    let controllers = synth.parameters().iter().filter(|each| each.name.starts_with("MIDI CC "));
    assert!(controllers.map(|each| each.id).eq((1 << 31) - 2080..1 << 31));
    assert_eq!(synth.parameter("MIDI CC Bend Ch. 2").id, (1 << 31) - 2080 + 130 + 129);
}

#[test]
fn resending_each_controllers_reported_value_changes_nothing() {
    let sources = ["Channel Pressure", "Wheel", "Breath", "Expression", "CC 74", "CC A"].into_iter().zip(1..);
    let routes: String = sources.map(|(source, slot)| route(slot, source, -20.0, "Filter Cutoff")).collect();
    let (mut synth, note) = (vst3(&routes), [on(0.01, 60), off(0.1, 60)]);
    let state = synth.save();
    synth.render(&[cc(0.0, 7, 0), cc(0.0, 64, 127), bend(0.0, 0)], 0.01);
    assert!(synth.load(&state));
    let names =
        Vec::from_iter(synth.parameters().iter().map(|each| each.name.clone()).filter(|name| name.ends_with("Ch. 1")));
    // Each controller gets a sample of its own, or the wrapper would ignore them as a restore of all parameters.
    let resend = |name: String| HostEvent::ParamValue(name.clone(), synth.value(&name));
    let replay = (0..).map(|n| f64::from(n) / RATE).zip(names.into_iter().map(resend));
    let events = Vec::from_iter(replay.chain(note.clone()));
    assert!(events.len() == 132 && synth.render(&events, 0.4) == vst3(&routes).render(&note, 0.4));
}

/// Version 0.2 reported every controller as 0.5, and a host may have stored that with the project.
#[test]
fn a_host_that_restores_its_own_copy_of_every_parameter_loads_no_program_and_moves_no_controller() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "3 Warm Brass").unwrap();
    let mut synth = learned::<Vst3Instance>("", 20);
    let state = synth.state();
    let copy = |each: Parameter| {
        let value = match each.name.as_str() {
            "Program" => 2.0,
            name if each.is_automatable => synth.value(name),
            _ => 0.5,
        };
        (0.0, HostEvent::ParamValue(each.name, value))
    };
    let events = Vec::from_iter(vst3("").parameters().to_vec().into_iter().map(copy));
    let audio = synth.render(&[events, vec![on(0.01, 69), off(0.2, 69)]].concat(), 0.8).left;
    assert_near(peak(span(&audio, 0.1, 0.2)), OSC_PEAK, 0.002);
    assert_silent(span(&audio, 0.7, 0.8));
    assert!(synth.state() == state);
}

#[test]
fn the_program_parameter_loads_nothing_on_an_echo_or_a_change_to_the_edit_controller_alone() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Warm Brass").unwrap();
    let (mut synth, project) = (vst3(""), vst3(SINE).save());
    synth.render(&[program(0.0, 1)], 0.01);
    assert!(synth.text("Program") == "1 Warm Brass" && synth.load(&project) && synth.text("Program") == "None");
    let read = synth.value("Program");
    synth.set_controller_value("Program", 0.0);
    synth.render(&[(0.0, HostEvent::ParamValue("Program".into(), read))], 0.01);
    assert_eq!(patch_name(&mut synth), "Init");
}

#[test]
fn the_program_list_has_the_numbered_presets_and_follows_their_file() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Warm Brass\n128 Deep Sub").unwrap();
    let mut synth = vst3("");
    let names = synth.programs();
    assert_eq!([&names[0], &names[1], &names[127]], ["1 Warm Brass", "2 (empty)", "128 Deep Sub"]);
    assert_eq!(synth.calls(), []);
    std::fs::write(folder.join("programs.txt"), "2 Cowbell").unwrap();
    synth.render(&[program(0.0, 5)], 0.01);
    assert!(synth.calls() == [Call::RescanPrograms] && synth.programs()[1] == "2 Cowbell");
}

/// The host would otherwise save its stale copies of the values with the project.
#[cfg(target_os = "linux")]
#[test]
fn a_host_that_cannot_be_asked_to_rescan_gets_a_programs_values_from_the_processor() {
    use crate::browsing::{played_key, sine_preset};

    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("fifth.toml"), sine_preset("Fifth", 7)).unwrap();
    std::fs::write(folder.join("programs.txt"), "1 Fifth").unwrap();
    let mut synth = Vst3Instance::open_minimal(&bundle(), RATE).unwrap();
    let mut copies = Vec::from_iter(synth.parameters().iter().filter(|each| each.is_automatable).cloned());
    synth.render(&[program(0.0, 1)], 0.01);
    for edit in synth.output_changes() {
        copies.iter_mut().filter(|copy| copy.id == edit.id).for_each(|copy| copy.default = edit.value);
    }
    assert!(copies.iter().all(|copy| copy.default == synth.value(&copy.name)) && synth.gestures().is_empty());
    assert_near(played_key(&mut synth, 60), 67.0, 0.01);
}

#[test]
fn a_late_echo_to_the_edit_controller_does_not_change_the_patch() {
    let level = "Osc 1 Level";
    for event in [set(0.0, level, "25"), cc(0.0, 20, 32)] {
        let mut synth = learned::<Vst3Instance>("", 20);
        synth.set_transport(Some(Transport::at(120.0, 0.0)));
        synth.render(&[event], 0.01);
        synth.set_controller_value(level, 0.75);
        assert_eq!(synth.value(level), 0.25);
        synth.render(&[], 1.0);
        synth.set_controller_value(level, 0.75);
        assert_eq!(synth.value(level), 0.75);
    }
}

/// Ardour stores automation as plain values, and also plays the values between two steps.
#[test]
fn a_value_between_two_steps_selects_the_lower_one_as_in_every_release() {
    let synth = vst3("");
    assert_eq!([0.9, 1.0, 1.9].map(|number| synth.normalize("Filter Model (old)", number)), [0.0, 0.5, 0.5]);
    assert_eq!(synth.normalize("Filter Cutoff", 0.9), 0.9);
}
