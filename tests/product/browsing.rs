//! Tests of CLAP's preset discovery and preset loading, as a host's own browser uses them.

use crate::factory::flat_preset;
use crate::support::*;
use crate::tuning::equal_scale;
use serde_json::{Value, json};

/// Returns the text of a preset for a sine that is transposed by `semitones`.
pub fn sine_preset(name: &str, semitones: i32) -> String {
    let sine = "osc_1_wave = \"Sine\"\nfilter_model = \"Off\"";
    format!("version = 1\nname = \"{name}\"\ncategory = \"Lead\"\n[parameters]\n{sine}\ntranspose = {semitones}\n")
}

pub fn patch_name(synth: &mut impl Plugin) -> String {
    let metadata: Value = serde_json::from_str(synth.state()["fields"]["about"].as_str().unwrap()).unwrap();
    metadata["name"].as_str().unwrap().into()
}

/// Plays a key, and returns the pitch that sounds.
pub fn played_key(synth: &mut impl Plugin, key: u8) -> f64 {
    measured_key(&synth.render(&[on(0.0, key), off(0.3, key), cc(0.3, 120, 0)], 0.35).left, 0.1, 0.3)
}

fn saved_preset(dir: &TestDir, text: &str) -> DiscoveredPreset {
    preset_file(dir.write("preset.toml", text).path("preset.toml"))
}

#[track_caller]
fn assert_lists_factory_presets<'a>(found: impl Iterator<Item = &'a DiscoveredPreset>) {
    let listed = TestDir::new().run(&["presets"]).0;
    let (mut names, mut expected) = (Vec::from_iter(found.map(|preset| &*preset.name)), Vec::from_iter(listed.lines()));
    names.sort_unstable();
    expected.sort_unstable();
    assert_eq!(names, expected);
}

#[test]
fn the_host_discovers_the_factory_presets_and_the_users() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("mine.toml"), sine_preset("Mine, 音", 7)).unwrap();
    std::fs::write(folder.join("broken.toml"), "version = 1\nname = ").unwrap();
    let found = discover_presets(&bundle()).unwrap();
    let is_users = |preset: &&DiscoveredPreset| preset.file.as_ref().unwrap().parent() == Some(&folder);
    let (files, factory): (Vec<_>, Vec<_>) = found.iter().partition(is_users);
    assert_lists_factory_presets(factory.iter().copied());
    let bass = factory.iter().find(|preset| preset.name == "Deep Sub").unwrap();
    assert!(bass.features[0] == "bass" && bass.features.contains(&"deep".into()) && bass.author == "Octavolt");
    assert!(bass.plugin == "org.octavolt.octavolt" && !bass.description.is_empty());

    let (broken, valid): (Vec<&DiscoveredPreset>, Vec<&DiscoveredPreset>) =
        files.into_iter().partition(|preset| preset.error.is_some());
    assert!(matches!(broken[..], [preset] if preset.error.as_ref().unwrap().contains("broken.toml: line 2")));
    assert!(matches!(valid[..], [preset] if preset.name == "Mine, 音" && preset.features == ["lead"]));
    let mut synth = synth("");
    std::fs::remove_file(bass.file.as_ref().unwrap()).unwrap();
    assert!(synth.load_preset(valid[0]) && synth.load_preset(bass));
    assert_eq!(patch_name(&mut synth), "Deep Sub");
}

#[test]
#[cfg(target_os = "linux")]
fn without_a_cache_the_factory_presets_are_listed_by_name() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join(".cache"), "a file instead of the folder").unwrap();
    let found = discover_presets(&bundle()).unwrap();
    assert_lists_factory_presets(found.iter());
    assert!(found.iter().all(|preset| preset.file.is_none()) && synth("").load_preset(&found[1]));
}

#[test]
fn a_loaded_preset_applies_exactly_and_notifies_the_host_without_automation() {
    let events = [on(0.0, 48), on(0.0, 60), off(0.2, 48)];
    let expected = synth("").set_preset(&flat_preset("Warm Brass")).unwrap().render(&events, 0.4);
    let mut browsed = synth("Osc 3 Level=80; Filter Cutoff=200");
    browsed.calls();
    assert!(browsed.load_preset(&factory_preset("Warm Brass")));
    let calls = browsed.calls();
    let required = [Call::PresetLoaded("Warm Brass".into()), Call::RescanValues, Call::MarkDirty];
    assert!(required.iter().all(|call| calls.contains(call)), "{calls:?}");
    assert_eq!(browsed.text("Osc 3 Level"), "0 %");

    // A project that is saved before the next block has the preset too.
    let mut reopened = synth("");
    assert!(reopened.load(&browsed.save()));
    assert!(browsed.render(&events, 0.4) == expected && reopened.render(&events, 0.4) == expected);
    assert!(browsed.output_changes().is_empty() && browsed.gestures().is_empty(), "a preset is no automation");
}

#[test]
fn a_held_key_continues_in_the_new_preset() {
    let (dir, mut synth) = (TestDir::new(), synth(SINE));
    synth.render(&[on(0.0, 60)], 0.1);
    assert!(synth.load_preset(&saved_preset(&dir, &sine_preset("Fifth", 7))));
    assert_eq!(sounding_keys(&synth.render(&[], 0.4).left, 0.2, 0.4, &[60, 67]), [67]);
}

#[test]
fn an_unreadable_preset_changes_nothing_and_reports_the_error() {
    let (dir, mut synth) = (TestDir::new(), synth(SINE));
    let before = synth.save();
    let gone = preset_file(dir.path("gone.toml"));
    let broken = saved_preset(&dir, "version = 1\n[parameters]\nglide = \"soon\"");
    let errors = [
        (factory_preset("Deep Sup"), "Deep Sub"),
        (gone, "gone.toml"),
        (broken, "line 3"),
        (DiscoveredPreset::default(), "no preset"),
    ];
    for (preset, cause) in errors {
        synth.calls();
        assert!(!synth.load_preset(&preset));
        assert!(matches!(&synth.calls()[..], [Call::PresetError(error)] if error.contains(cause)), "{cause}");
    }
    assert_eq!(synth.save(), before);
}

#[test]
fn the_setup_survives_browsing_and_a_presets_override_lasts_only_while_it_is_loaded() {
    let scale = json!({ "name": "quarter tones", "text": equal_scale(24, 2) });
    let mut synth: ClapInstance =
        open_with("MPE=On; Bend Range=12; MPE Bend Range=24; Master Tune=-32", "scale", scale);
    let setup =
        |synth: &mut ClapInstance| ["MPE", "Bend Range", "MPE Bend Range", "Master Tune"].map(|name| synth.text(name));
    let (dir, original) = (TestDir::new(), setup(&mut synth));
    for name in TestDir::new().run(&["presets"]).0.lines().step_by(6) {
        assert!(synth.load_preset(&factory_preset(name)));
        assert_eq!(setup(&mut synth), original, "{name}");
    }

    dir.write("plain.toml", sine_preset("Own", 0)).write("own.scl", equal_scale(6, 2));
    let own = dir.run(&["show", "--preset", "plain.toml", "--scl", "own.scl", "--set", "Master Tune=10"]).0;
    assert!(synth.load_preset(&saved_preset(&dir, &own)));
    assert_near(played_key(&mut synth, 64), 68.1, 0.01);
    let mut reopened = self::synth("");
    assert!(reopened.load(&synth.save()));
    for mut synth in [synth, reopened] {
        assert!(synth.load_preset(&saved_preset(&dir, &sine_preset("Plain", 0))));
        assert_near(played_key(&mut synth, 64), 61.68, 0.01);
        assert_eq!(setup(&mut synth), original);
    }
}

/// Returns the pitch of middle C under full pitch bend on this channel.
fn bent_key(synth: &mut ClapInstance, number: u8) -> f64 {
    let events = [bend(0.0, 16_383), on(0.0, 60), cc(0.3, 120, 0)].map(|event| channel(number, event));
    measured_key(&synth.render(&events, 0.35).left, 0.1, 0.3)
}

#[test]
fn bend_ranges_and_zones_set_by_midi_survive_presets_that_override_the_setup() {
    let (dir, plain) = (TestDir::new(), sine_preset("Plain", 0));
    let overriding = format!("{plain}mpe = \"On\"\nbend_range = 12\nmpe_bend_range = 24");
    let zone = [rpn(0.0, 6, 15), rpn(0.0, 0, 12).map(|event| channel(1, event))].concat();
    for (messages, number, expected) in [(rpn(0.0, 0, 7).to_vec(), 0, 67.0), (zone, 3, 72.0)] {
        let mut synth = synth("");
        assert!(synth.load_preset(&saved_preset(&dir, &overriding)));
        synth.render(&messages, 0.01);
        for text in [&plain, &overriding, &plain] {
            assert!(synth.load_preset(&saved_preset(&dir, text)));
            assert_near(bent_key(&mut synth, number), expected, 0.01);
        }
    }
}

#[test]
fn a_state_a_preset_and_a_value_all_apply_with_no_block_between_them() {
    let (dir, mut zoned, mut synth) = (TestDir::new(), synth(""), synth(""));
    let zone = [rpn(0.0, 6, 7).map(|event| channel(15, event)), rpn(0.0, 0, 12).map(|event| channel(14, event))];
    zoned.render(&zone.concat(), 0.01);
    assert!(synth.load(&zoned.save()) && synth.load_preset(&saved_preset(&dir, &sine_preset("Plain", 0))));
    assert_near(bent_key(synth.set("Transpose=5"), 14), 60.0 + 12.0 + 5.0, 0.01);

    let without_mpe = zoned.set("MPE=Off").save();
    assert!(zoned.load(&without_mpe));
    assert_eq!(zoned.text("MPE"), "Off");
}
