//! What hosts ask of a plugin, and the worst that they send.

use crate::exactness::{BUSY, performance};
use crate::rig::*;
use std::collections::BTreeSet;

in_both_formats!(
    values_can_be_typed_as_people_type_them,
    text_to_value_to_text_is_stable,
    numbers_that_are_not_finite_do_no_lasting_harm,
    ten_thousand_events_in_one_block_leave_no_note_behind,
);

fn assert_sane(audio: &Audio) {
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
    let desk = Desk::new();
    let copy = desk.path("copy.clap");
    std::fs::copy(bundle(), &copy).unwrap();
    drop(Instance::open(&copy, RATE).unwrap());
    assert!(std::fs::read_to_string("/proc/self/maps").unwrap().contains(copy.to_str().unwrap()));
}

#[cfg(windows)]
#[test]
fn the_plugin_can_be_added_and_removed_again_and_again() {
    for _ in 0..300 {
        assert!(rms(&play("", &[on(0.0, 60)], 0.01)) > 0.0);
    }
}

fn values_can_be_typed_as_people_type_them<P: Plugin>() {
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
    let (mut synth, mut dice) = (open::<P>(""), Dice(5));
    for Parameter { name, max, .. } in synth.parameters().to_vec() {
        for share in (0..30).map(|_| dice.fraction()).chain([0.0, 0.5, 1.0]) {
            let text = synth.display(&name, share * max);
            let value = synth.parse(&name, &text).unwrap();
            assert_eq!(synth.display(&name, value), text, "{name}");
        }
    }
}

fn numbers_that_are_not_finite_do_no_lasting_harm<P: Plugin>() {
    let note = Note::new(60, 1);
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e30] {
        let mut synth = open::<P>(BUSY);
        let state = synth.save();
        let kinds =
            [Expression::Volume, Expression::Pan, Expression::Tuning, Expression::Pressure, Expression::Brightness];
        let mut cues = vec![on(0.0, 48), (0.0, Action::NoteOn(note, bad))];
        cues.extend(kinds.map(|kind| (0.01, Action::Express(note, kind, bad))));
        // Only CLAP has modulation.
        cues.extend(P::IS_CLAP.then(|| (0.02, Action::Modulate(note, "Filter Cutoff".into(), bad))));
        cues.extend(synth.parameters().iter().map(|each| (0.05, Action::SetNumber(each.name.clone(), bad))));
        cues.extend([(0.1, Action::NoteOff(note, bad)), off(0.1, 48)]);
        synth.set_song(Some(Song { is_playing: false, ..Song::at(bad, 0.0) }));
        assert_sane(&synth.render(&cues, 0.2));
        assert!(open::<P>("").load(&synth.save()), "the state after {bad} does not load");
        assert!(synth.load(&state));
        synth.set_song(None);
        assert_silent(span(&synth.render(&[], 8.0).left, 7.9, 8.0));
        assert!(rms(&synth.render(&performance(), 0.5).left) > 0.005);
    }
}

#[test]
fn every_rate_is_in_tune() {
    for rate in [8000.0, 11_025.0, 44_100.5, 47_952.048, 384_000.0, 768_000.0] {
        assert_near(cents(tone_at(rate, SINE, 69).pitch(440.0) / 440.0), 0.0, 0.05);
        assert_sane(&synth_at(rate, &format!("{BUSY}; Filter Model=Ladder")).render(&performance(), 0.3));
    }
}

fn ten_thousand_events_in_one_block_leave_no_note_behind<P: Plugin>() {
    let (mut synth, mut dice) = (open::<P>("Polyphony=64"), Dice(9));
    let cues: Vec<Cue> = (0..2500)
        .flat_map(|i| {
            let (time, key) = (f64::from(i) / 10.0 / RATE, dice.below(128) as u8);
            [
                on(time, key),
                bend(time, dice.below(16_384) as u16),
                off(time, key),
                (time, Action::SetNumber("Filter Cutoff".into(), dice.fraction())),
            ]
        })
        .collect();
    let audio = synth.render(&cues, 1.0);
    assert_sane(&audio);
    assert!(peak(&audio.left) > 0.0);
    assert_silent(span(&audio.left, 0.9, 1.0));
}

/// Ardour activates a plugin on its audio thread, which has 512 kB. Running out of stack ends the whole test program.
#[test]
fn a_thread_with_half_of_ardours_stack_can_do_everything_in_both_formats() {
    let states = ["v1/state.bin", "v2/rack.bin"]
        .map(|name| std::fs::read(project_file(&format!("tests/stored/{name}"))).unwrap());
    let cues = [on(0.0, 60), on(0.0, 64), cc(0.15, 1, 127)];
    let whole_life = || {
        let (mut clap, mut vst3) = (synth(""), Vst3Instance::open(&bundle(), RATE).unwrap());
        for state in &states {
            clap.activate(44_100.0);
            vst3.activate(44_100.0);
            let saved = vst3.save();
            for _ in 0..2 {
                assert!(peak(&clap.render(&cues, 0.3).left) > 0.0 && peak(&vst3.render(&cues, 0.3).left) > 0.0);
                assert!(clap.load(state) && !clap.save().is_empty() && vst3.load(&saved));
            }
        }
    };
    std::thread::scope(|scope| {
        _ = std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, whole_life).unwrap()
    });
}
