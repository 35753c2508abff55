//! Tests of parameter ids and text conversion, and of robustness against hostile input from a host.

use crate::determinism::{BUSY, performance};
use crate::support::*;
use std::collections::BTreeSet;

in_both_formats!(
    typed_values_accept_units_prefixes_decimal_commas_and_any_case,
    text_to_value_to_text_is_stable,
    the_plugin_recovers_from_nan_and_infinity,
    ten_thousand_events_in_one_block_leave_no_stuck_note,
);

fn assert_within_limiter(audio: &Audio) {
    assert!(audio.left.iter().chain(&audio.right).all(|sample| sample.abs() < 2.0));
}

#[test]
fn ids_and_names_are_unique_and_remote_pages_name_real_parameters() {
    let mut synth = synth("");
    let (ids, names): (BTreeSet<_>, BTreeSet<_>) =
        synth.parameters.iter().map(|each| (each.id, each.name.clone())).unzip();
    assert!(ids.len() == synth.parameters.len() && names.len() == ids.len());
    let pages = synth.remote_pages();
    assert!(!pages.is_empty() && pages.iter().flat_map(|page| &page.1).all(|id| ids.contains(id)));
}

#[cfg(target_os = "linux")]
#[test]
fn the_library_stays_loaded_for_the_threads_that_have_used_it() {
    let dir = TestDir::new();
    let copy = dir.path("copy.clap");
    std::fs::copy(bundle(), &copy).unwrap();
    drop(ClapInstance::open(&copy, RATE).unwrap());
    assert!(std::fs::read_to_string("/proc/self/maps").unwrap().contains(copy.to_str().unwrap()));
}

#[cfg(windows)]
#[test]
fn the_plugin_can_be_loaded_and_unloaded_repeatedly() {
    for _ in 0..300 {
        assert!(rms(&play("", &[on(0.0, 60)], 0.01)) > 0.0);
    }
}

fn typed_values_accept_units_prefixes_decimal_commas_and_any_case<P: Plugin>() {
    let mut synth = open::<P>("");
    let alike = [
        ("Filter Cutoff", &["2 kHz", "2k", "2000", "2,0 KHZ", " 2000hz "][..]),
        ("Amp Decay", &["500 ms", "0.5 s", "0,5 S", "500"]),
        ("Volume", &["-12 dB", "-12", "−12db"]),
        ("Filter Slope", &["24 dB", "24", "24DB"]),
        ("Osc 1 Wave", &["Pulse", "pulse"]),
    ];
    for (name, texts) in alike {
        for text in texts {
            assert_eq!(synth.set(&format!("{name}={text}")).text(name), texts[0]);
        }
        assert_eq!(["nan", "", "inf", "?"].map(|text| synth.parse(name, text)), [None; 4], "{name}");
    }
}

fn text_to_value_to_text_is_stable<P: Plugin>() {
    let (mut synth, mut rng) = (open::<P>(""), Rng(5));
    for Parameter { name, max, .. } in synth.parameters().to_vec() {
        for normalized in (0..30).map(|_| rng.fraction()).chain([0.0, 0.5, 1.0]) {
            let text = synth.display(&name, normalized * max);
            let value = synth.parse(&name, &text).unwrap();
            assert_eq!(synth.display(&name, value), text, "{name}");
        }
    }
}

fn the_plugin_recovers_from_nan_and_infinity<P: Plugin>() {
    let note = Note::new(60, 1);
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e30] {
        let mut synth = open::<P>(BUSY);
        let state = synth.save();
        let kinds =
            [Expression::Volume, Expression::Pan, Expression::Tuning, Expression::Pressure, Expression::Brightness];
        let mut events = vec![on(0.0, 48), (0.0, HostEvent::NoteOn(note, bad))];
        events.extend(kinds.map(|kind| (0.01, HostEvent::NoteExpression(note, kind, bad))));
        // Only CLAP has modulation.
        events.extend(P::IS_CLAP.then(|| (0.02, HostEvent::ParamMod(note, "Filter Cutoff".into(), bad))));
        events.extend(synth.parameters().iter().map(|each| (0.05, HostEvent::ParamValue(each.name.clone(), bad))));
        events.extend([(0.1, HostEvent::NoteOff(note, bad)), off(0.1, 48)]);
        synth.set_transport(Some(Transport { is_playing: false, ..Transport::at(bad, 0.0) }));
        assert_within_limiter(&synth.render(&events, 0.2));
        assert!(open::<P>("").load(&synth.save()), "the state after {bad} does not load");
        assert!(synth.load(&state));
        synth.set_transport(None);
        assert_silent(span(&synth.render(&[], 8.0).left, 7.9, 8.0));
        assert!(rms(&synth.render(&performance(), 0.5).left) > 0.005);
    }
}

#[test]
fn every_rate_is_in_tune() {
    for rate in [8000.0, 11_025.0, 44_100.5, 47_952.048, 384_000.0, 768_000.0] {
        assert_near(cents(tone_at(rate, SINE, 69).pitch(440.0) / 440.0), 0.0, 0.05);
        assert_within_limiter(&synth_at(rate, &format!("{BUSY}; Filter Model=Ladder")).render(&performance(), 0.3));
    }
}

fn ten_thousand_events_in_one_block_leave_no_stuck_note<P: Plugin>() {
    let (mut synth, mut rng) = (open::<P>("Polyphony=64"), Rng(9));
    let events: Vec<TimedEvent> = (0..2500)
        .flat_map(|i| {
            let (time, key) = (f64::from(i) / 10.0 / RATE, rng.below(128) as u8);
            let wheel = bend(time, rng.below(16_384) as u16);
            [
                on(time, key),
                wheel,
                off(time, key),
                (time, HostEvent::ParamValue("Filter Cutoff".into(), rng.fraction())),
            ]
        })
        .collect();
    let audio = synth.render(&events, 1.0);
    assert_within_limiter(&audio);
    assert!(peak(&audio.left) > 0.0);
    assert_silent(span(&audio.left, 0.9, 1.0));
}

/// Ardour activates plugins on an audio thread with 512 kB of stack. An overflow here aborts the whole test program.
#[test]
fn both_formats_run_on_a_thread_with_256_kb_of_stack() {
    let states = ["v1/state.bin", "v2/rack.bin"].map(stored_file);
    let events = [on(0.0, 60), on(0.0, 64), cc(0.15, 1, 127)];
    let life_cycle = || {
        let (mut clap, mut vst3) = (synth(""), vst3(""));
        for state in &states {
            clap.activate(44_100.0);
            vst3.activate(44_100.0);
            let saved = vst3.save();
            for _ in 0..2 {
                assert!(peak(&clap.render(&events, 0.3).left) > 0.0 && peak(&vst3.render(&events, 0.3).left) > 0.0);
                assert!(clap.load(state) && !clap.save().is_empty() && vst3.load(&saved));
            }
        }
    };
    std::thread::scope(|scope| {
        _ = std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, life_cycle).unwrap()
    });
}
