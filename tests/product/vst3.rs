//! The VST3 bundle, through pedalboard, against the CLAP.

use crate::exactness::{BUSY, performance};
use crate::rig::*;
use serde_json::{Value, json};
use std::process::Command;

/// pedalboard hands over controllers at the start of their block of 512, so only notes fall between.
fn played() -> Vec<Cue> {
    let place = |(time, action): Cue| match action {
        Action::Midi([0xb0..=0xef, ..]) => ((time * RATE / 512.0).round() * 512.0 / RATE, action),
        _ => (time, action),
    };
    performance().into_iter().map(place).collect()
}

/// One part of the script for `tools/play_vst3.py`.
fn part(settings: &str, cues: &[Cue], seconds: f64, reload: bool) -> Value {
    let mut host = synth(settings);
    let names = settings.split(';').filter_map(|pair| Some(pair.split_once('=')?.0.trim()));
    let positions = names.map(|name| (name.to_owned(), json!(host.value(name) / host.parameter(name).max)));
    let mut midi: Vec<_> = cues
        .iter()
        .filter_map(|cue| if let Action::Midi(bytes) = cue.1 { Some((cue.0, bytes)) } else { None })
        .collect();
    midi.sort_by(|a, b| a.0.total_cmp(&b.0));
    json!({ "parameters": positions.collect::<serde_json::Map<_, _>>(), "midi": midi, "seconds": seconds, "reload": reload })
}

#[test]
#[ignore = "needs pedalboard and the bundles; `cargo xtask test` provides them"]
fn the_vst3_gives_the_same_bits_as_the_clap() {
    // A host sets no patch data. The Diode filter is beyond the old lane, which pedalboard also sets on each load.
    let parameters = synth("").parameters().to_vec();
    let hosted = pairs_of(BUSY).filter(|pair| parameters.iter().any(|parameter| parameter.name == pair.0));
    let sound = String::from_iter(hosted.map(|(name, text)| format!("{name}={text};"))) + "Filter Model=Diode";
    let automation = "Filter Cutoff=3k; Osc 2 Coarse=14; Osc 1 Wave=Pulse";
    let held = [&played()[..], &[on(0.9, 50)]].concat();
    let script = json!([
        part(&sound, &held, 1.0, false),
        part(automation, &[off(0.3, 50)], 0.5, false),
        part("", &played(), 1.0, true)
    ]);
    let desk = Desk::new();
    desk.write("script.json", script.to_string());
    let mut python =
        Command::new(std::env::var_os("OCTAVOLT_PYTHON").expect("OCTAVOLT_PYTHON names a Python with pedalboard"));
    python.arg(project_file("tools/play_vst3.py")).arg(bundle().with_extension("vst3")).arg(desk.path("out.f32"));
    assert!(python.stdin(std::fs::File::open(desk.path("script.json")).unwrap()).status().unwrap().success());
    let vst3: Vec<f32> = bytemuck::pod_collect_to_vec(&std::fs::read(desk.path("out.f32")).unwrap());

    // pedalboard's transport is stopped, at 120 beats a minute.
    let (mut clap, mut reloaded) = (synth(&sound), synth(""));
    let mut parts = vec![clap.render(&held, 1.0), clap.set(automation).render(&[off(0.3, 50)], 0.5)];
    assert!(reloaded.load(&clap.save()));
    parts.push(reloaded.render(&played(), 1.0));
    let expected: Vec<f32> = parts
        .iter()
        .flat_map(|part| part.left.iter().zip(&part.right))
        .flat_map(|(&left, &right)| [left, right])
        .collect();
    assert!(rms(&expected) > 0.005 && vst3.len() == expected.len());
    assert_eq!(vst3.iter().zip(&expected).position(|(a, b)| a != b), None);
}
