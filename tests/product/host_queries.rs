//! Tests of what the plugin reports to a host: its latency, tail, voice count, note dialects and parameter flags.

use crate::support::*;

in_both_formats!(the_first_activation_makes_no_host_calls, the_tail_is_known_before_any_note_and_covers_the_decay,);

fn the_first_activation_makes_no_host_calls<P: Plugin>() {
    let mut synth = open::<P>("");
    synth.render(&[on(0.0, 60)], 0.05);
    assert_eq!(synth.calls(), []);
    assert_eq!(synth.latency(), LATENCY);
}

#[test]
fn the_note_input_takes_clap_notes_midi_and_mpe() {
    assert_eq!(synth("").note_dialects(), [true; 3]);
}

#[test]
fn choice_parameters_are_flagged_and_an_index_past_the_end_is_rejected() {
    let mut synth = synth("");
    let is_list = |name| synth.parameter(name).is_list;
    assert_eq!(["Osc 1 Model", "Filter Model", "Arp", "Delay Sync"].map(is_list), [true; 4]);
    assert_eq!(["Filter Cutoff", "Polyphony", "Osc 1 Coarse"].map(is_list), [false; 3]);
    assert!(synth.parameters.iter().all(|each| each.is_stepped || !each.is_list));
    for index in [synth.parameters.len() as u32, u32::MAX] {
        assert!(synth.parameter_info(index).is_none());
    }
}

#[test]
fn the_voice_count_follows_parameters_automation_and_state() {
    let mut synth = synth("");
    synth.activate(RATE);
    let state = synth.save();
    type Change<'a> = &'a dyn Fn(&mut ClapInstance);
    let changes: [(Change, u32); 4] = [
        (&|synth| _ = synth.set("Polyphony=4"), 4),
        (&|synth| _ = synth.render(&[set(0.001, "Voice Mode", "Legato")], 0.01), 1),
        (&|synth| assert!(synth.load(&state)), 16),
        (&|synth| _ = synth.set("Voice Mode=Mono"), 1),
    ];
    for (change, count) in changes {
        change(&mut synth);
        assert_eq!(synth.calls().iter().filter(|call| **call == Call::VoiceInfo).count(), 1);
        assert_eq!(synth.voice_count(), count);
    }
}

fn the_tail_is_known_before_any_note_and_covers_the_decay<P: Plugin>() {
    let rate = 8000.0;
    let patches = [
        "Amp Release=0".into(),
        "Amp Release=1 s".into(),
        "Amp Trigger=Pulse; Amp Attack=400; Amp Decay=500; Amp Release=300".into(),
        "Arp=On; Arp Rate=1/8; Arp Gate=100; Arp Swing=100".into(),
        "Chorus Mix=50".into(),
        "Delay Mix=100; Delay Feedback=70; Delay Low Cut=20; Delay High Cut=20k; Delay Sync=1/8".into(),
        "Delay Mix=50; Delay Feedback=0; Delay Sync=8/1".into(),
        "Delay Mix=50; Delay Sync=Off; Delay Time=1; Delay Feedback=95; Delay Low Cut=20".into(),
        "Reverb Mix=100; Reverb Decay=3 s; Reverb Damping=0; Reverb Size=100; Reverb Predelay=250".into(),
        "Reverb Mix=100; Reverb Decay=0.3 s; Reverb Size=100".into(),
        format!("{}{}Macro 1=100", route(1, "Macro 1", 50.0, "Reverb Mix"), route(2, "Velocity", 30.0, "Amp Release")),
    ];
    for patch in patches {
        let mut synth = open::<P>(&format!("Amp Release=10; {patch}"));
        synth.activate(rate);
        let tail = synth.tail();
        // The chord just misses a step, and so waits for the next.
        synth.set_transport(Some(Transport::at(120.0, 0.7)));
        let start = if patch.contains("Arp") { 0.29 } else { 0.0 };
        let chord = [36, 43, 48, 55, 60, 64].map(|key| [on(start, key), off(0.3, key)]).concat();
        let audio = synth.render(&chord, 0.3 + tail + 0.5).left;
        let decay = audio.iter().rposition(|&sample| sample != 0.0).unwrap() as f64 / rate - 0.3;
        // Too short a tail cuts off a bounce. A long one only adds silence, so it may be twice the decay and a second.
        assert!(decay <= tail && tail < 2.0 * decay + 1.0, "{patch}: {decay} s, not {tail} s");
    }
}

#[test]
fn the_host_is_notified_only_when_the_tail_changes() {
    let mut synth = synth("Delay Mix=50");
    synth.transport = Some(Transport::at(120.0, 0.0));
    synth.render(&[on(0.0, 60), set(0.01, "Filter Cutoff", "500"), set(0.02, "Mod Attack", "1 s")], 0.05);
    let tail = synth.tail();
    assert_eq!(synth.calls(), []);
    synth.transport = Some(Transport::at(60.0, 0.0));
    synth.render(&[], 0.02);
    assert!(synth.calls() == [Call::Tail] && synth.tail() > 1.7 * tail);
    synth.render(&[set(0.0, "Arp", "On"), set(0.0, "Arp Latch", "On")], 0.02);
    assert!(synth.calls() == [Call::Tail] && synth.tail() == f64::INFINITY);
}

#[test]
fn a_host_without_extensions_gets_audio_and_no_editor() {
    let mut synth = ClapInstance::open_minimal(&bundle(), RATE).unwrap();
    assert!(synth.open_editor(0, 1.0).is_err());
    let events = [on(0.0, 60), set(0.01, "Polyphony", "2"), set(0.01, "Amp Release", "3 s")];
    assert!(rms(&synth.render(&events, 0.1).left) > 0.01);
}
