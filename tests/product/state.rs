//! Tests of saving and loading the plugin state, including damaged states and states of other versions.

use crate::determinism::{BUSY, performance};
use crate::support::*;
use serde_json::{Value, json};

in_both_formats!(
    a_round_trip_keeps_parameters_tuning_waves_and_learned_controllers,
    loading_into_a_used_instance_equals_loading_into_a_new_one,
    a_truncated_state_is_refused_and_changes_nothing,
    values_out_of_range_are_clamped_and_a_damaged_field_affects_no_other,
    a_newer_state_loads_without_its_unknown_parts,
    parameters_that_version_2_stored_as_unknown_are_restored,
    a_learned_value_of_version_2_overrides_its_list_and_the_extra_parameter,
    a_state_with_a_corrupt_byte_is_refused_or_plays,
);

fn stored() -> Value {
    stored_state("v1/state.bin")
}

fn loaded<P: Plugin>(state: &Value) -> P {
    let mut synth = open::<P>("");
    assert!(synth.load_state(state));
    synth
}

fn perform(synth: &mut impl Plugin) -> Audio {
    synth.render(&performance(), 0.5)
}

fn a_round_trip_keeps_parameters_tuning_waves_and_learned_controllers<P: Plugin>() {
    let mut first = loaded::<P>(&stored());
    first.render(&[cc(0.0, 21, 80)], 0.01);
    let mut second = loaded::<P>(&first.state());
    first.activate(RATE);
    let expected = perform(&mut first);
    assert!(perform(&mut second) == expected && perform(&mut loaded::<P>(&stored())) != expected);
    for field in ["scale", "mapping", "osc_1_wavetable", "osc_2_sample", "midi_map", "editor_scale"] {
        assert_eq!(second.state()["fields"][field], stored()["fields"][field]);
    }
    // Version 1 has four macros, so the other four have no names.
    let metadata = stored()["fields"]["about"].as_str().unwrap().replace(r#""Four""#, r#""Four","","","","""#);
    assert_eq!(second.state()["fields"]["about"], metadata);
}

fn loading_into_a_used_instance_equals_loading_into_a_new_one<P: Plugin>() {
    let sparse = json!({ "version": "0.1.0", "params": { "osc_2_level": { "f32": 0.5 } }, "fields": {} });
    for (state, settings) in [(open::<P>(BUSY).state(), BUSY), (sparse, "Osc 2 Level=50")] {
        let mut used = loaded::<P>(&stored());
        let events = [on(0.0, 60), off(0.1, 60), cc(0.2, 120, 0), bend(0.3, 0), cc(0.3, 1, 127), cc(0.3, 64, 127)];
        used.render(&events, 1.0);
        assert!(used.load_state(&state));
        assert!(perform(&mut used) == perform(&mut open::<P>(settings)), "{settings}");
    }
}

fn a_truncated_state_is_refused_and_changes_nothing<P: Plugin>() {
    let (mut synth, complete) = (open::<P>(BUSY), loaded::<P>(&stored()).save());
    let before = synth.save();
    for length in [0, 5, 8, 100, complete.len() - 1] {
        assert!(!synth.load(&complete[..length]) && synth.save() == before);
    }
    assert!(!synth.load_state(&json!([1])) && synth.save() == before);
}

#[test]
fn a_clap_state_with_a_wrong_length_is_refused() {
    let mut synth = synth(BUSY);
    let complete = synth.save();
    for length in [100, complete.len() as u64, 1 << 30, u64::MAX] {
        assert!(!synth.load(&[&length.to_le_bytes(), &complete[8..]].concat()));
    }
}

fn values_out_of_range_are_clamped_and_a_damaged_field_affects_no_other<P: Plugin>() {
    let mut state = stored();
    state["params"]["filter_cutoff"] = json!({ "f32": 1e30 });
    state["params"]["polyphony"] = json!({ "i32": -7 });
    state["params"]["filter_type"] = json!({ "i32": 99 });
    state["params"]["glide"] = json!({ "bool": true });
    state["params"]["unheard_of"] = json!({ "f32": 0.5 });
    state["fields"]["osc_2_sample"] = json!("{ broken");
    state["fields"]["padding"] = json!("x".repeat(20 << 20));
    let mut synth = loaded::<P>(&state);
    let texts = ["Filter Cutoff", "Polyphony", "Filter Type", "Glide"].map(|name| synth.text(name));
    assert_eq!(texts, ["20 kHz", "1", "Lowpass", "0 ms"]);
    assert_eq!(synth.state()["fields"]["scale"], state["fields"]["scale"]);
    assert!(rms(&perform(&mut synth).left) > 0.001);
}

fn a_newer_state_loads_without_its_unknown_parts<P: Plugin>() {
    let mut newer = stored();
    newer["fields"]["version"] = json!("1000");
    newer["fields"]["novelty"] = json!("true");
    newer["params"]["later_knob"] = json!({ "f32": 0.25 });
    // The stored state of version 2 is that of version 1, with two parameters that no release has.
    for state in [newer, stored_state("v2/state.bin")] {
        assert!(perform(&mut loaded::<P>(&state)) == perform(&mut loaded::<P>(&stored())));
    }
}

fn parameters_that_version_2_stored_as_unknown_are_restored<P: Plugin>() {
    let mut state = stored_state("v2/state.bin");
    state["params"].as_object_mut().unwrap().remove("delay_wow");
    state["fields"]["unknown_parameters"] = json!({ "delay_wow": { "f32": 0.25 } }).to_string().into();
    assert_eq!(loaded::<P>(&state).text("Delay Wow"), "25 %");
}

fn a_learned_value_of_version_2_overrides_its_list_and_the_extra_parameter<P: Plugin>() {
    let mut state = stored_state("v2/rack.bin");
    state["fields"]["overrides"] = json!({ "filter_model": 0.5 }).to_string().into();
    assert_eq!(loaded::<P>(&state).text("Filter Model"), "Ladder");
}

fn a_state_with_a_corrupt_byte_is_refused_or_plays<P: Plugin>() {
    let (mut rng, mut synth, mut accepted) = (Rng(3), open::<P>(""), 0);
    let complete = loaded::<P>(&stored()).save();
    for _ in 0..300 {
        let mut state = complete.clone();
        let index = P::STATE_HEADER + rng.below(state.len() - P::STATE_HEADER);
        state[index] = b"0123456789-e\"x,"[rng.below(15)];
        accepted += usize::from(synth.load(&state));
        assert!(synth.render(&[on(0.0, 60), off(0.01, 60)], 0.02).left.iter().all(|sample| sample.abs() < 2.0));
    }
    assert!((30..300).contains(&accepted), "{accepted}");
}
