//! Tests that no parser panics on damaged input, that what it accepts can be saved again, and that the table is valid.

use super::*;
use octavolt_testing::{damaged, seeded};
use proptest::prelude::*;

const SCALE: &str = "! five.scl\nFive steps\n 5\n 9/8\n 386.3 third\n 3/2\n 884.0\n 2\n";
const MAPPING: &str = "! keys\n4\n0\n127\n60\n69\n440.0\n5\n0\nx\n2\n3\n";
const TUN: &str = "; five\n[Tuning]\nnote 60=6010\n[Exact Tuning]\nBaseFreq=8.2\nnote 0=0\nnote 1=240.5\nnote 2=1200\n";
const PRESET: &str = include_str!("../../../assets/presets/electric-piano.toml");

fn tuning_file(bytes: &[u8]) -> Option<TuningFile> {
    Some(TuningFile { name: String::new(), text: String::from_utf8_lossy(bytes).into() })
}

/// Returns whether a tuning is rejected, or else is the same after a preset with it is written and parsed.
fn is_rejected_or_round_trips(scale: Option<TuningFile>, mapping: Option<TuningFile>) -> bool {
    let Ok(tuning) = Tuning::new(scale, mapping) else { return true };
    let patch = Patch { assets: Assets { tuning, ..Assets::default() }, ..Patch::default() };
    preset::parse(&preset::to_text(&patch)).unwrap() == patch
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_damaged_preset_names_a_line_or_can_be_saved_again(file in damaged(PRESET.into())) {
        match preset::parse(&String::from_utf8_lossy(&file)) {
            Ok(patch) => prop_assert!(preset::parse(&preset::to_text(&patch)).unwrap() == patch),
            Err(error) => prop_assert!(error.to_string().starts_with("line ")),
        }
    }

    #[test]
    fn a_damaged_scala_file_is_rejected_or_round_trips(
        (scale, mapping) in prop_oneof![(damaged(SCALE.into()), Just(MAPPING.into())), (Just(SCALE.into()), damaged(MAPPING.into()))],
    ) {
        prop_assert!(is_rejected_or_round_trips(tuning_file(&scale), tuning_file(&mapping)));
    }

    #[test]
    fn a_damaged_tun_file_is_rejected_or_round_trips(file in damaged(TUN.into())) {
        prop_assert!(is_rejected_or_round_trips(tuning_file(&file), None));
    }

    #[test]
    fn a_quotation_is_short_and_has_no_control_character(text in "(.|[\\x00-\\x1f\\x7f-\\x9f]){0,200}") {
        let quoted = names::quoted(&text);
        prop_assert!(!quoted.chars().any(char::is_control) && quoted.chars().count() < 600);
    }

    #[test]
    fn any_text_is_rejected_or_in_range(index in 0..PARAM_COUNT, text in "[-+0-9.,ekKmsHz% ]{0,9}|.{0,6}") {
        let range = &ParamId::from_index(index).unwrap().spec().range;
        prop_assert!(range.parse_clamped(&text).is_none_or(|value| (0..=range.max_value()).contains(&value)));
    }
}

#[test]
fn each_id_is_its_name_in_lower_case_with_underscores() {
    for spec in ParamId::all().map(ParamId::spec) {
        assert_eq!(spec.id, names::id_of(&spec.name));
    }
}

#[test]
fn the_preset_version_is_no_older_than_any_parameter() {
    assert!(ParamId::all().all(|id| i64::from(id.spec().since) <= preset::VERSION));
}

#[test]
fn a_routes_amount_can_be_set_in_its_destinations_unit() {
    let mut params = Params::default();
    params.set_text("Matrix 1 Destination", "Osc 1 Fine").unwrap();
    let amount = |text| params.parse_setting("Matrix 1 Amount", text).unwrap();
    // Fine spans 200 cents, and a bare number is in per cent.
    assert_eq!([amount("50 ct"), amount("25")], [amount("25 %"); 2]);
}
