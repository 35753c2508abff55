//! Plugin state, whole and damaged.

use crate::exactness::{BUSY, performance};
use crate::rig::*;
use serde_json::{Value, json};

fn stored() -> Vec<u8> {
    std::fs::read(project_file("tests/stored/v1/state.bin")).unwrap()
}

fn loaded(state: &[u8]) -> Instance {
    let mut synth = synth("");
    assert!(synth.load(state));
    synth
}

fn sound(synth: &mut Instance) -> Audio {
    synth.render(&performance(), 0.5)
}

#[test]
fn a_round_trip_keeps_parameters_tuning_waves_and_learned_controllers() {
    let mut first = loaded(&stored());
    first.render(&[cc(0.0, 21, 80)], 0.01);
    let mut second = loaded(&first.save());
    first.activate(RATE);
    let expected = sound(&mut first);
    assert!(sound(&mut second) == expected && sound(&mut loaded(&stored())) != expected);
    for field in ["scale", "mapping", "osc_1_wavetable", "osc_2_sample", "midi_map", "editor_scale", "about"] {
        assert_eq!(unpack(&second.save())["fields"][field], unpack(&stored())["fields"][field]);
    }
}

#[test]
fn loading_into_a_used_instance_equals_loading_into_a_new_one() {
    let sparse = pack(&json!({ "version": "0.1.0", "params": { "osc_2_level": { "f32": 0.5 } }, "fields": {} }));
    for (state, settings) in [(synth(BUSY).save(), BUSY), (sparse, "Osc 2 Level=50")] {
        let mut used = loaded(&stored());
        used.render(
            &[on(0.0, 60), off(0.1, 60), cc(0.2, 120, 0), bend(0.3, 0), cc(0.3, 1, 127), cc(0.3, 64, 127)],
            1.0,
        );
        assert!(used.load(&state));
        assert!(sound(&mut used) == sound(&mut synth(settings)), "{settings}");
    }
}

#[test]
fn a_truncated_or_overlong_state_is_refused_and_changes_nothing() {
    let (mut synth, whole) = (synth(BUSY), stored());
    let before = synth.save();
    let announcing = |length: u64| [&length.to_le_bytes(), &whole[8..]].concat();
    let cut = [0, 5, 8, 100, whole.len() - 1].map(|length| whole[..length].to_vec());
    for state in cut.into_iter().chain([announcing(100), announcing(1 << 30), announcing(u64::MAX), pack(&json!([1]))])
    {
        assert!(!synth.load(&state) && synth.save() == before);
    }
}

#[test]
fn values_out_of_range_are_clamped_and_damaged_fields_cost_only_themselves() {
    let mut state = unpack(&stored());
    state["params"]["filter_cutoff"] = json!({ "f32": 1e30 });
    state["params"]["polyphony"] = json!({ "i32": -7 });
    state["params"]["filter_type"] = json!({ "i32": 99 });
    state["params"]["glide"] = json!({ "bool": true });
    state["params"]["unheard_of"] = json!({ "f32": 0.5 });
    state["fields"]["osc_2_sample"] = json!("{ broken");
    state["fields"]["padding"] = json!("x".repeat(20 << 20));
    let mut synth = loaded(&pack(&state));
    assert_eq!(
        ["Filter Cutoff", "Polyphony", "Filter Type", "Glide"].map(|name| synth.text(name)),
        ["20 kHz", "1", "Lowpass", "0 ms"]
    );
    assert_eq!(unpack(&synth.save())["fields"]["scale"], state["fields"]["scale"]);
    assert!(rms(&sound(&mut synth).left) > 0.001);
}

#[test]
fn a_newer_state_plays_what_it_can_and_is_kept() {
    let mut state = unpack(&stored());
    state["fields"]["version"] = json!("1000");
    state["fields"]["novelty"] = json!("\"kept\"");
    let mut synth = loaded(&pack(&state));
    assert!(sound(&mut synth) == sound(&mut loaded(&stored())));
    let saved = unpack(&loaded(&synth.save()).save());
    let original: Value = serde_json::from_str(saved["fields"]["newer_state"].as_str().unwrap()).unwrap();
    assert_eq!(original["fields"], state["fields"]);
}

#[test]
fn unknown_parameters_survive_with_their_choices_and_controllers() {
    let field =
        |state: &Value, name: &str| -> Value { serde_json::from_str(state["fields"][name].as_str().unwrap()).unwrap() };
    let version_2 = std::fs::read(project_file("tests/stored/v2/state.bin")).unwrap();
    let mut version_1 = unpack(&stored());
    version_1["params"]["later_knob"] = json!({ "f32": 0.25 });
    version_1["params"]["later_list"] = json!({ "i32": 3 });
    for (name, key, value) in [
        ("choices", "later_list", json!("fourth")),
        ("overrides", "later_knob", json!(0.75)),
        ("midi_map", "22", json!("later_knob")),
    ] {
        let mut map = field(&version_1, name);
        map[key] = value;
        version_1["fields"][name] = json!(map.to_string());
    }
    for state in [pack(&version_1), version_2] {
        let mut synth = loaded(&loaded(&state).save());
        let saved = unpack(&synth.save());
        assert_eq!(field(&saved, "version"), 2);
        assert_eq!(
            field(&saved, "unknown_parameters"),
            json!({ "later_knob": { "f32": 0.25 }, "later_list": { "i32": 3 } })
        );
        assert_eq!(field(&saved, "choices")["later_list"], "fourth");
        assert_eq!(field(&saved, "overrides"), json!({ "later_knob": 0.75 }));
        assert_eq!(field(&saved, "midi_map"), json!({ "21": "volume", "22": "later_knob" }));
        assert!(sound(&mut synth) == sound(&mut loaded(&stored())));

        assert!(synth.load(&stored()));
        assert_eq!(field(&unpack(&synth.save()), "unknown_parameters"), json!({}));
    }
}

#[test]
fn a_state_with_any_bytes_changed_is_refused_or_plays() {
    let (mut dice, mut synth, mut accepted) = (Dice(3), synth(""), 0);
    for _ in 0..300 {
        let mut state = stored();
        let place = 8 + dice.below(state.len() - 8);
        state[place] = b"0123456789-e\"x,"[dice.below(15)];
        accepted += usize::from(synth.load(&state));
        assert!(synth.render(&[on(0.0, 60), off(0.01, 60)], 0.02).left.iter().all(|sample| sample.abs() < 2.0));
    }
    assert!((30..300).contains(&accepted), "{accepted}");
}
