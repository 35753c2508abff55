//! Tests that the VST3 bundle, hosted by pedalboard, gives the same bits as the CLAP.

use crate::determinism::{BUSY, performance};
use crate::support::*;
use serde_json::{Value, json};
use std::process::Command;

/// Returns [`performance`] with its controllers moved to the starts of blocks of 512, where pedalboard delivers them.
fn played() -> Vec<TimedEvent> {
    let quantise = |(time, event): TimedEvent| match event {
        HostEvent::Midi([0xb0..=0xef, ..]) => ((time * RATE / 512.0).round() * 512.0 / RATE, event),
        _ => (time, event),
    };
    performance().into_iter().map(quantise).collect()
}

/// Returns one part of the script for `tools/play_vst3.py`.
fn part(settings: &str, events: &[TimedEvent], seconds: f64, reload: bool) -> Value {
    let mut host = synth(settings);
    let names = settings.split(';').filter_map(|pair| Some(pair.split_once('=')?.0.trim()));
    let normalized = names.map(|name| (name.to_owned(), json!(host.value(name) / host.parameter(name).max)));
    let as_midi = |event: &TimedEvent| if let HostEvent::Midi(bytes) = event.1 { Some((event.0, bytes)) } else { None };
    let mut midi = Vec::from_iter(events.iter().filter_map(as_midi));
    midi.sort_by(|a, b| a.0.total_cmp(&b.0));
    json!({ "parameters": normalized.collect::<serde_json::Map<_, _>>(), "midi": midi, "seconds": seconds, "reload": reload })
}

#[test]
#[ignore = "needs pedalboard and the bundles; `cargo xtask test` provides them"]
fn the_vst3_gives_the_same_bits_as_the_clap() {
    // A host cannot set patch data. Diode is beyond the range of the legacy Filter Model, which pedalboard also sets.
    let parameters = synth("").parameters().to_vec();
    let hosted = parse_settings(BUSY).filter(|pair| parameters.iter().any(|parameter| parameter.name == pair.0));
    let patch = String::from_iter(hosted.map(|(name, text)| format!("{name}={text};"))) + "Filter Model=Diode";
    let automation = "Filter Cutoff=3k; Osc 2 Coarse=14; Osc 1 Wave=Pulse";
    let held = [&played()[..], &[on(0.9, 50)]].concat();
    let script = json!([
        part(&patch, &held, 1.0, false),
        part(automation, &[off(0.3, 50)], 0.5, false),
        part("", &played(), 1.0, true)
    ]);
    let dir = TestDir::new();
    dir.write("script.json", script.to_string());
    let mut python =
        Command::new(std::env::var_os("OCTAVOLT_PYTHON").expect("OCTAVOLT_PYTHON names a Python with pedalboard"));
    python.arg(project_file("tools/play_vst3.py")).arg(bundle().with_extension("vst3")).arg(dir.path("out.f32"));
    assert!(python.stdin(std::fs::File::open(dir.path("script.json")).unwrap()).status().unwrap().success());
    let vst3: Vec<f32> = bytemuck::pod_collect_to_vec(&std::fs::read(dir.path("out.f32")).unwrap());

    // pedalboard's transport is stopped, at 120 beats a minute.
    let (mut clap, mut reloaded) = (synth(&patch), synth(""));
    let mut parts = vec![clap.render(&held, 1.0), clap.set(automation).render(&[off(0.3, 50)], 0.5)];
    assert!(reloaded.load(&clap.save()));
    parts.push(reloaded.render(&played(), 1.0));
    let frames = parts.iter().flat_map(|part| part.left.iter().zip(&part.right));
    let expected = Vec::from_iter(frames.flat_map(|(&left, &right)| [left, right]));
    assert!(rms(&expected) > 0.005 && vst3.len() == expected.len());
    assert_eq!(vst3.iter().zip(&expected).position(|(a, b)| a != b), None);
}
