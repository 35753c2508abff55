//! What a release has promised: its parameters, its sound, and the files that it has stored.

use crate::exactness::{BUSY, performance};
use crate::factory::PRESETS;
use crate::rig::*;

/// FNV-1a over the samples' bits.
fn hash(audio: &Audio) -> String {
    let bytes = audio.left.iter().chain(&audio.right).flat_map(|sample| sample.to_le_bytes());
    format!(
        "{:016x}",
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
    )
}

/// Compares with a file in `tests/golden`. With `OCTAVOLT_BLESS` set, it writes that file first.
#[track_caller]
fn assert_golden(name: &str, lines: impl IntoIterator<Item = String>) {
    let (path, lines) = (project_file("tests/golden").join(name), Vec::from_iter(lines));
    if std::env::var_os("OCTAVOLT_BLESS").is_some() {
        std::fs::write(&path, lines.join("\n") + "\n").unwrap();
    }
    let golden = std::fs::read_to_string(path).unwrap();
    let changed: Vec<_> = lines.iter().filter(|line| !golden.lines().any(|old| old == *line)).collect();
    assert!(golden.lines().eq(&lines), "{name} has changed: {changed:#?}");
}

#[test]
fn parameters_keep_their_ids_names_ranges_and_choices() {
    let mut synth = synth("");
    let lines =
        synth.parameters.clone().into_iter().map(|Parameter { id, name, max, default, is_automatable, .. }| {
            let steps = match max > 1.0 && max < 40.0 || name == "Matrix 1 Destination" {
                true => synth.choices(&name),
                false => [0.0, 0.5, 1.0].map(|share| synth.display(&name, share * max)).into(),
            };
            let lane = if is_automatable { "lane" } else { "no lane" };
            format!("{id:08x} {name} = {} ({lane}): {}", synth.display(&name, default), steps.join(", "))
        });
    assert_golden("parameters.txt", lines);
}

#[test]
fn each_preset_keeps_its_sound() {
    assert_golden("presets.txt", PRESETS.iter().map(|preset| format!("{} {}", hash(&preset.audio), preset.name)));
}

#[test]
fn each_scenario_keeps_its_sound() {
    let busy =
        ["Filter Model=Ladder; Filter Drive=50", "Filter Type=Highpass", "Filter Type=Bandpass", "Filter Type=Notch"];
    let playing = ["Voice Mode=Mono", "Voice Mode=Legato", "MPE=On", "Arp=On; Arp Mode=Random"];
    let busy = busy.into_iter().chain(playing).map(|settings| (RATE, BUSY, settings.to_owned()));
    let rates = [8000.0, 44_100.0, 48_000.0, 192_000.0].map(|rate| (rate, BUSY, String::new()));
    let models = synth("").choices("Osc 1 Model").into_iter().map(|model| (RATE, "", format!("Osc 1 Model={model}")));
    let lines = rates.into_iter().chain(busy).chain(models).map(|(rate, base, settings)| {
        let audio = synth_at(rate, base).set(&settings).render(&performance(), 1.2);
        format!("{} {rate} Hz {settings}", hash(&audio)).trim().to_owned()
    });
    assert_golden("scenarios.txt", lines);
}

#[test]
fn the_version_1_preset_and_state_load_whole() {
    let (desk, preset) = (Desk::new(), project_file("tests/stored/v1/preset.toml"));
    desk.write("in.mid", midi_file_of(&performance()));
    let file = desk.render(&["in.mid", "--preset", preset.to_str().unwrap()]);
    let mut synth = synth("");
    assert!(synth.load(&std::fs::read(project_file("tests/stored/v1/state.bin")).unwrap()));
    let plugin = synth.render(&performance(), 0.8);
    assert!(rms(&file.left) > 0.005 && plugin.left[LATENCY..] == file.left[..plugin.left.len() - LATENCY]);
    // The state has learned controller 21 for the volume.
    assert_silent(span(&synth.render(&[cc(0.0, 21, 0), on(0.1, 60)], 0.3).left, 0.1, 0.3));
    assert_golden("stored.txt", [hash(&file)]);
}
