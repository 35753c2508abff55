//! The presets in a CLAP host's own browser.

use crate::factory::flat_preset;
use crate::rig::*;
use crate::tuning::equal_scale;
use serde_json::{Value, json};
use std::ffi::CString;

/// A sine this many semitones up.
pub fn sine_preset(name: &str, semitones: i32) -> String {
    let sine = "osc_1_wave = \"Sine\"\nfilter_model = \"Off\"";
    format!("version = 1\nname = \"{name}\"\ncategory = \"Lead\"\n[parameters]\n{sine}\ntranspose = {semitones}\n")
}

pub fn name_of(synth: &mut impl Plugin) -> String {
    let about: Value = serde_json::from_str(synth.state()["fields"]["about"].as_str().unwrap()).unwrap();
    about["name"].as_str().unwrap().into()
}

/// The key that sounds for one that is played.
pub fn sounding(synth: &mut impl Plugin, key: u8) -> f64 {
    key_heard(&synth.render(&[on(0.0, key), off(0.3, key), cc(0.3, 120, 0)], 0.35).left, 0.1, 0.3)
}

pub fn factory(name: &str) -> Found {
    Found { key: CString::new(name).ok(), ..Found::default() }
}

fn file(desk: &Desk, text: &str) -> Found {
    Found { file: Some(desk.write("preset.toml", text).path("preset.toml")), ..Found::default() }
}

#[track_caller]
fn assert_are_the_factorys<'a>(found: impl Iterator<Item = &'a Found>) {
    let listed = Desk::new().run(&["presets"]).0;
    let (mut names, mut expected) = (Vec::from_iter(found.map(|preset| &*preset.name)), Vec::from_iter(listed.lines()));
    names.sort_unstable();
    expected.sort_unstable();
    assert_eq!(names, expected);
}

#[test]
fn the_host_finds_the_factorys_presets_and_the_users() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("mine.toml"), sine_preset("Mine, 音", 7)).unwrap();
    std::fs::write(folder.join("broken.toml"), "version = 1\nname = ").unwrap();
    let found = discover_presets(&bundle()).unwrap();
    let is_users = |preset: &&Found| preset.file.as_ref().unwrap().parent() == Some(&folder);
    let (files, factorys): (Vec<_>, Vec<_>) = found.iter().partition(is_users);
    assert_are_the_factorys(factorys.iter().copied());
    let bass = factorys.iter().find(|preset| preset.name == "Deep Sub").unwrap();
    assert!(bass.features[0] == "bass" && bass.features.contains(&"deep".into()) && bass.author == "Octavolt");
    assert!(bass.plugin == "org.octavolt.octavolt" && !bass.description.is_empty());

    let (broken, whole): (Vec<&Found>, Vec<&Found>) = files.into_iter().partition(|preset| preset.error.is_some());
    assert!(matches!(broken[..], [preset] if preset.error.as_ref().unwrap().contains("broken.toml: line 2")));
    assert!(matches!(whole[..], [preset] if preset.name == "Mine, 音" && preset.features == ["lead"]));
    let mut synth = synth("");
    std::fs::remove_file(bass.file.as_ref().unwrap()).unwrap();
    assert!(synth.load_preset(whole[0]) && synth.load_preset(bass));
    assert_eq!(name_of(&mut synth), "Deep Sub");
}

#[test]
#[cfg(target_os = "linux")]
fn without_a_cache_the_factorys_presets_are_listed_by_name() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join(".cache"), "a file in the folder's place").unwrap();
    let found = discover_presets(&bundle()).unwrap();
    assert_are_the_factorys(found.iter());
    assert!(found.iter().all(|preset| preset.file.is_none()) && synth("").load_preset(&found[1]));
}

#[test]
fn a_loaded_preset_has_the_bits_of_its_parameters_and_the_host_hears_of_it() {
    let cues = [on(0.0, 48), on(0.0, 60), off(0.2, 48)];
    let expected = synth("").set_preset(&flat_preset("Warm Brass")).unwrap().render(&cues, 0.4);
    let mut browsed = synth("Osc 3 Level=80; Filter Cutoff=200");
    browsed.calls();
    assert!(browsed.load_preset(&factory("Warm Brass")));
    let calls = browsed.calls();
    let wanted = [Call::PresetLoaded("Warm Brass".into()), Call::RescanValues, Call::MarkDirty];
    assert!(wanted.iter().all(|call| calls.contains(call)), "{calls:?}");
    assert_eq!(browsed.text("Osc 3 Level"), "0 %");

    // A project that is saved before the next block has the preset too.
    let mut reopened = synth("");
    assert!(reopened.load(&browsed.save()));
    assert!(browsed.render(&cues, 0.4) == expected && reopened.render(&cues, 0.4) == expected);
    assert!(browsed.edits().is_empty() && browsed.gestures().is_empty(), "a preset is no automation");
}

#[test]
fn a_held_key_goes_on_in_the_new_preset() {
    let (desk, mut synth) = (Desk::new(), synth(SINE));
    synth.render(&[on(0.0, 60)], 0.1);
    assert!(synth.load_preset(&file(&desk, &sine_preset("Fifth", 7))));
    assert_eq!(keys_heard(&synth.render(&[], 0.4).left, 0.2, 0.4, &[60, 67]), [67]);
}

#[test]
fn a_preset_that_cannot_be_read_changes_nothing_and_the_host_is_told_why() {
    let (desk, mut synth) = (Desk::new(), synth(SINE));
    let before = synth.save();
    let gone = Found { file: Some(desk.path("gone.toml")), ..Found::default() };
    let broken = file(&desk, "version = 1\n[parameters]\nglide = \"soon\"");
    let faults =
        [(factory("Deep Sup"), "Deep Sub"), (gone, "gone.toml"), (broken, "line 3"), (Found::default(), "no preset")];
    for (preset, cause) in faults {
        synth.calls();
        assert!(!synth.load_preset(&preset));
        assert!(matches!(&synth.calls()[..], [Call::PresetError(error)] if error.contains(cause)), "{cause}");
    }
    assert_eq!(synth.save(), before);
}

#[test]
fn the_setup_survives_browsing_and_a_preset_with_its_own_has_that_only_while_it_is_loaded() {
    let scale = json!({ "name": "quarter tones", "text": equal_scale(24, 2) });
    let mut synth = synth_with("MPE=On; Bend Range=12; MPE Bend Range=24; Master Tune=-32", "scale", scale);
    let setup =
        |synth: &mut Instance| ["MPE", "Bend Range", "MPE Bend Range", "Master Tune"].map(|name| synth.text(name));
    let (desk, players) = (Desk::new(), setup(&mut synth));
    for name in Desk::new().run(&["presets"]).0.lines().step_by(6) {
        assert!(synth.load_preset(&factory(name)));
        assert_eq!(setup(&mut synth), players, "{name}");
    }

    desk.write("plain.toml", sine_preset("Own", 0)).write("own.scl", equal_scale(6, 2));
    let own = desk.run(&["show", "--preset", "plain.toml", "--scl", "own.scl", "--set", "Master Tune=10"]).0;
    assert!(synth.load_preset(&file(&desk, &own)));
    assert_near(sounding(&mut synth, 64), 68.1, 0.01);
    let mut reopened = self::synth("");
    assert!(reopened.load(&synth.save()));
    for mut synth in [synth, reopened] {
        assert!(synth.load_preset(&file(&desk, &sine_preset("Plain", 0))));
        assert_near(sounding(&mut synth, 64), 61.68, 0.01);
        assert_eq!(setup(&mut synth), players);
    }
}

/// The key that sounds for middle C under a full bend.
fn bent(synth: &mut Instance, number: u8) -> f64 {
    let cues = [bend(0.0, 16_383), on(0.0, 60), cc(0.3, 120, 0)].map(|cue| channel(number, cue));
    key_heard(&synth.render(&cues, 0.35).left, 0.1, 0.3)
}

#[test]
fn what_a_controller_has_set_up_survives_presets_that_state_a_setup() {
    let (desk, plain) = (Desk::new(), sine_preset("Plain", 0));
    let stating = format!("{plain}mpe = \"On\"\nbend_range = 12\nmpe_bend_range = 24");
    let zone = [rpn(0.0, 6, 15), rpn(0.0, 0, 12).map(|cue| channel(1, cue))].concat();
    for (messages, number, expected) in [(rpn(0.0, 0, 7).to_vec(), 0, 67.0), (zone, 3, 72.0)] {
        let mut synth = synth("");
        assert!(synth.load_preset(&file(&desk, &stating)));
        synth.render(&messages, 0.01);
        for text in [&plain, &stating, &plain] {
            assert!(synth.load_preset(&file(&desk, text)));
            assert_near(bent(&mut synth, number), expected, 0.01);
        }
    }
}

#[test]
fn a_state_a_preset_and_a_value_all_count_though_no_block_lies_between_them() {
    let (desk, mut zoned, mut synth) = (Desk::new(), synth(""), synth(""));
    let zone = [rpn(0.0, 6, 7).map(|cue| channel(15, cue)), rpn(0.0, 0, 12).map(|cue| channel(14, cue))];
    zoned.render(&zone.concat(), 0.01);
    assert!(synth.load(&zoned.save()) && synth.load_preset(&file(&desk, &sine_preset("Plain", 0))));
    assert_near(bent(synth.set("Transpose=5"), 14), 60.0 + 12.0 + 5.0, 0.01);

    let without_mpe = zoned.set("MPE=Off").save();
    assert!(zoned.load(&without_mpe));
    assert_eq!(zoned.text("MPE"), "Off");
}
