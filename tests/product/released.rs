//! Tests of compatibility with earlier releases: their parameters, their audio, and the files that they have stored.

use crate::determinism::{performance, performance_file};
use crate::factory::PRESETS;
use crate::scenarios;
use crate::support::*;
use octavolt_patch::ParamId;
use octavolt_runtime::{HostParam, hash_id};

in_both_formats!(automation_recorded_with_version_1_selects_the_same_entries,);

/// Asserts that the lines equal a file in `tests/golden`. If `OCTAVOLT_BLESS` is set, it rewrites that file first.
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

/// Describes a range: by every step if it has few or `is_listed` is set, and otherwise by its ends and its middle.
fn range_of(max: f64, is_listed: bool, mut display: impl FnMut(f64) -> String) -> String {
    let numbers = match is_listed || (max > 1.0 && max < 40.0) {
        true => Vec::from_iter((0..=max as u32).map(f64::from)),
        false => vec![0.0, 0.5 * max, max],
    };
    Vec::from_iter(numbers.into_iter().map(&mut display)).join(", ")
}

/// Returns the lines of `parameters.txt`: the host parameters, marked "(lane)" for their automation lane, and then the
/// patch data, "(no lane)".
fn parameter_lines() -> Vec<String> {
    let mut synth = synth("");
    let hosted =
        synth.parameters().to_vec().into_iter().map(|Parameter { id, name, max, default, is_list, .. }| {
            let range = range_of(max, is_list && max > 1.0, |number| synth.display(&name, number));
            format!("{id:08x} {name} = {} (lane): {range}", synth.display(&name, default))
        });
    let patch_data = ParamId::all().filter(|&id| HostParam::of(id).is_none()).map(ParamId::spec).map(|spec| {
        let max = if spec.range.is_continuous() { 1.0 } else { spec.range.max_value().into() };
        let display = |number: f64| spec.range.display(spec.range.denormalize((number / max) as f32));
        let range = range_of(max, spec.name == "Matrix 1 Destination", display);
        format!("{:08x} {} = {} (no lane): {range}", hash_id(&spec.id), spec.name, spec.range.display(spec.default))
    });
    hosted.chain(patch_data).collect()
}

#[test]
fn parameters_keep_their_ids_names_ranges_and_choices() {
    let lines = parameter_lines();
    assert_golden("parameters.txt", lines.clone());
    // Blessing does not rewrite the released copies. Three differences from them are allowed: a legacy parameter has
    // "(old)" in its name, a list in the patch data may grow at its end, and the Extra parameters are migrated.
    let lines = Vec::from_iter(lines.iter().map(|line| line.replace(" (old)", "")));
    for version in ["v1", "v2"] {
        let released = std::fs::read_to_string(project_file("tests/stored").join(version).join("parameters.txt"));
        for old in released.unwrap().lines().filter(|line| !line.contains(" Extra = ")) {
            let name = old.split_once(": ").unwrap().0;
            let is_abridged = name.ends_with("Destination = Off (no lane)") && !name.contains("Matrix 1 ");
            let kept = if is_abridged { name } else { old };
            let is_kept = |new: &String| new == old || (name.ends_with("(no lane)") && new.starts_with(kept));
            assert!(lines.iter().any(is_kept), "this has changed: {old}");
        }
    }
}

#[test]
fn each_preset_matches_its_golden_hash() {
    assert_golden("presets.txt", PRESETS.iter().map(|preset| format!("{} {}", preset.audio.hash(), preset.name)));
}

/// `tests/stored/v1/octaves.txt` has the level of each octave of the chord, as version 1 played it.
#[test]
fn each_preset_of_version_1_stays_within_3_db_in_the_octaves_within_40_db_of_its_loudest() {
    let stored = std::fs::read_to_string(project_file("tests/stored/v1/octaves.txt")).unwrap();
    assert!(stored.lines().count() >= 80);
    let changes = stored.lines().map(|line| {
        let (name, levels) = line.split_once(": ").unwrap();
        let old: Vec<f64> = levels.split(' ').map(|level| level.parse().unwrap()).collect();
        let audio = &PRESETS.iter().find(|preset| preset.name == name).unwrap().audio;
        let new = octave_levels(&[span(&audio.left, 0.0, 2.4), span(&audio.right, 0.0, 2.4)], RATE);
        let floor = old.iter().copied().fold(f64::MIN, f64::max) - 40.0;
        let audible = old.iter().zip(new).filter(|(old, new)| old.max(*new) > floor);
        (name, audible.map(|(old, new)| (new - old).abs()).fold(0.0, f64::max))
    });
    assert_cases("change in an octave of a version 1 preset, dB", changes, MAX_LEVEL_CHANGE_DB, &[]);
}

#[test]
fn each_scenario_matches_its_golden_hash() {
    let lines = scenarios::all().into_iter().map(|scenario| {
        let audio = scenario.render();
        assert!(peak(&audio.left) > 0.001, "{} is silent", scenario.name());
        format!("{} {}", audio.hash(), scenario.name())
    });
    assert_golden("scenarios.txt", lines);
}

#[test]
fn the_version_1_preset_and_state_load_completely() {
    let (dir, preset) = (TestDir::new(), project_file("tests/stored/v1/preset.toml"));
    dir.write("in.mid", performance_file());
    let file = dir.render(&["in.mid", "--preset", preset.to_str().unwrap()]);
    let mut synth = synth("");
    assert!(synth.load(&stored_file("v1/state.bin")));
    let plugin = synth.render(&performance(), 0.8);
    assert!(rms(&file.left) > 0.005 && plugin.left[LATENCY..] == file.left[..plugin.left.len() - LATENCY]);
    // The state has learned controller 21 for the volume.
    assert_silent(span(&synth.render(&[cc(0.0, 21, 0), on(0.1, 60)], 0.3).left, 0.1, 0.3));
    assert_golden("stored.txt", [file.hash()]);
}

/// `tests/stored/v1/lanes.txt` has the entry that each list selected at 201 evenly spaced normalized values.
fn automation_recorded_with_version_1_selects_the_same_entries<P: Plugin>() {
    const STEPS: u32 = 200;
    let (mut synth, recorded) =
        (open::<P>(""), std::fs::read_to_string(project_file("tests/stored/v1/lanes.txt")).unwrap());
    assert!(recorded.lines().count() > 40);
    for line in recorded.lines() {
        let (name, runs) = line.split_once(": ").unwrap();
        let runs = runs.split(", ").map(|run| run.rsplit_once(" × ").unwrap());
        let entries = runs.flat_map(|(entry, count)| std::iter::repeat_n(entry, count.parse().unwrap()));
        // A project stores automation by the id of the parameter, which may have become a legacy parameter.
        let id = hash_id(&octavolt_patch::names::id_of(name));
        let Parameter { name: host_name, max, is_automatable, .. } =
            synth.parameters().iter().find(|parameter| parameter.id == id).unwrap().clone();
        let chosen = (0..=STEPS).map(|step| {
            let value = max * f64::from(step) / f64::from(STEPS);
            synth.render(&[(0.0, HostEvent::ParamValue(host_name.clone(), value))], 1.0 / RATE);
            synth.text(name)
        });
        assert!(is_automatable && chosen.eq(entries), "{name}");
    }
}

/// The preset has a wavetable with frames of 8 samples, and a sample with a ping-pong loop whose period is 48.
#[test]
fn the_waves_of_version_2_play_at_their_pitch() {
    for mut synth in of_version_2("waves") {
        let output = spectrum(&synth.render(&[on(0.0, 60)], 0.6).left, 0.1, 0.6);
        assert_near(cents(output.strongest(20.0, 600.0) / hertz(60)), 0.0, 0.1);
        assert_near(cents(output.strongest(600.0, 20e3) / 1000.0), 0.0, 0.1);
    }
}

/// The preset's AnaMark tuning has 150 cents from key to key, and key 60 at its standard pitch.
#[test]
fn the_tuning_of_version_2_plays_at_its_pitch() {
    for mut synth in of_version_2("anamark") {
        assert_near(measured_key(&synth.render(&[on(0.0, 65)], 0.4).left, 0.1, 0.4), 60.0 + 5.0 * 1.5, 0.001);
    }
}

/// Returns two instances: one with the stored preset of this name, and one with the state that was saved from it.
fn of_version_2(name: &str) -> [ClapInstance; 2] {
    let file = |extension: &str| project_file("tests/stored/v2").join(name).with_extension(extension);
    let (mut from_preset, mut from_state) = (synth(""), synth(""));
    assert!(from_preset.load_preset(&preset_file(file("toml"))));
    assert!(from_state.load(&std::fs::read(file("bin")).unwrap()));
    [from_preset, from_state]
}

/// The state was saved with quarter tones, a bend range of 12 and an upper MPE zone, after loading the preset.
#[test]
fn the_version_2_preset_and_state_load_completely() {
    let preset = preset_file(project_file("tests/stored/v2/preset.toml"));
    let (mut from_preset, mut from_state) = (synth("Bend Range=12"), synth(""));
    assert!(from_preset.load_preset(&preset));
    assert!(from_state.load(&stored_file("v2/setup.bin")));
    let metadata = parse_state(&from_preset.save())["fields"]["about"].to_string();
    assert!(["Octavolt", "Plain", "Microtonal"].iter().all(|word| metadata.contains(word)), "{metadata}");
    let setup = |synth: &mut ClapInstance| ["Bend Range", "General MIDI", "MTS"].map(|name| synth.text(name));
    let key = |synth: &mut ClapInstance, member: u8, bent: u16| {
        let events = [bend(0.0, bent), on(0.0, 64), cc(0.3, 120, 0)].map(|event| channel(member, event));
        measured_key(&synth.render(&events, 0.35).left, 0.1, 0.3)
    };
    for synth in [&mut from_preset, &mut from_state] {
        assert_eq!(setup(synth), ["2 st", "Off", "Off"]);
        assert_near(key(synth, 12, 8192), 68.1, 0.01);
    }
    assert!(from_state.load_preset(&factory_preset("Init")));
    assert_eq!(setup(&mut from_state), ["12 st", "On", "On"]);
    assert_near(key(&mut from_state, 12, 8192 + 2048), 62.0 + 12.0, 0.01);
}

#[test]
fn the_version_2_rack_loads_alike_from_its_preset_and_from_states_of_versions_2_and_3() {
    let [from_preset, mut from_state] = of_version_2("rack");
    let metadata = parse_state(&from_state.save())["fields"]["about"].to_string();
    assert!(metadata.contains("Last") && from_state.state()["params"]["step_2_kind"]["string"] == "tie");
    let (mut vst3, mut of_version_3) = (vst3(""), synth(""));
    assert!(vst3.load_state(&stored_state("v2/rack.bin")) && of_version_3.load_state(&stored_state("v3/rack.bin")));
    let hashes = [from_preset, from_state, of_version_3].map(|mut synth| synth.render(&performance(), 0.8).hash());
    assert!(hashes.iter().chain([&vst3.render(&performance(), 0.8).hash()]).all(|hash| *hash == hashes[0]));
    assert_golden("stored-2.txt", [hashes[0].clone()]);
}
