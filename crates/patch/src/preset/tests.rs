//! Tests that presets round-trip exactly, accept loose spelling, and report errors by line.

use super::*;
use crate::{Metadata, ParamId, Patch};
use octavolt_testing::seeded;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn saving_and_loading_gives_the_same_bits(
        random in prop::collection::vec(prop::option::of(any::<u32>()), crate::PARAM_COUNT),
        [name, description, first_macro, author, tag] in prop::array::uniform5(".{0,40}"),
        flat: bool,
    ) {
        let random_value = |id: ParamId| random[id.index()].map(|n| (n % (id.spec().range.max_value() as u32 + 1)) as i32);
        let mut metadata = Metadata { name, description, author, tags: vec![tag], ..Metadata::default() };
        metadata.macros[0] = first_macro;
        metadata.sanitize();
        let mut patch = Patch { metadata, ..Patch::default() };
        // A flat preset states the whole setup.
        let value_of = |id: ParamId| Some((id, random_value(id).or(flat.then_some(id.spec().default))?));
        ParamId::all().filter_map(value_of).for_each(|(id, value)| patch.set(id, value));
        let text = if flat { to_flat_text(&patch) } else { to_text(&patch) };
        prop_assert!(parse(&text).unwrap() == patch, "{}", text);
    }
}

#[test]
fn letter_case_units_and_decimal_commas_do_not_matter() {
    let clean = "version = 1\n[parameters]\namp_decay = \"1.5 s\"\nfilter_cutoff = \"2 kHz\"\nosc_2_sync = \"On\"";
    let loose = "VERSION = 1\n[Parameters]\n\"Amp Decay\" = \"1,5 S\"\nFILTER_CUTOFF = 2000\nosc2sync = true";
    assert!(parse(clean).unwrap() == parse(loose).unwrap() && parse(clean).unwrap() != Patch::default());
}

#[test]
fn an_error_names_its_line_and_its_cause() {
    let cases = [
        ("name = \"x\"", "line 1: a preset starts with"),
        ("version = 99\nshiny = 1", "line 1: this is a version 99 preset"),
        ("version = 1\nglide = 5", "line 2: unknown key \"glide\"; a parameter belongs"),
        ("version = 1\n[parameters]\nfilter_cutof = 5", "Filter Cutoff"),
        ("version = 1\n[parameters]\n\nfilter_cutoff = \"90 kHz\"", "line 4: Filter Cutoff"),
        ("version = 1\n[parameters]\nosc_1_wave = \"Triangel\"", "Triangle"),
        ("version = 1\n[parameters]\namp_decay = 0,5", "straight quotes"),
        ("version = 1\n[parameters]\nglide = 1\nGlide = 2", "Glide is given twice"),
        ("version = 1\n[parameters]\nglide = nan", "line 3: Glide"),
        ("version = 1\nroutes = [\n{ slot = 33 }]", "line 3: a route's slot"),
    ];
    for (text, message) in cases {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn the_extra_parameters_of_a_flat_version_2_preset_choose_the_later_entries() {
    let cases = [
        ("filter_model = 'Ladder'\nfilter_model_extra = 'Diode'", "filter_model = 'Diode'"),
        ("filter_model_extra = 'Vowel'\nfilter_model = 'Off'", "filter_model = 'Vowel'"),
        ("filter_model = 'Ladder'\nfilter_model_extra = 'None'", "filter_model = 'Ladder'"),
        ("'Arp Mode Extra' = 'Chord'", "arp_mode = 'Chord'"),
    ];
    for (flat, plain) in cases {
        let [flat, plain] = [flat, plain].map(|lines| parse(&format!("version = 2\n[parameters]\n{lines}")).unwrap());
        assert!(flat == plain && plain != Patch::default());
    }
}

#[test]
fn a_flat_preset_has_every_parameter_by_id() {
    let flat: toml::Table = to_flat_text(&Patch::default()).parse().unwrap();
    assert!(ParamId::all().all(|id| flat["parameters"].get(&id.spec().id).is_some()));
}

#[test]
fn a_preset_keeps_the_setup_that_it_states() {
    for line in ["mpe = \"Off\"", "general_midi = \"Off\""] {
        let text = to_text(&parse(&format!("version = 2\n[parameters]\n{line}")).unwrap());
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn tags_are_a_list_or_one_text() {
    for tags in ["['Warm', 'Très lent']", "' Warm,Très lent; WARM,'"] {
        assert_eq!(parse(&format!("version = 1\nTags = {tags}")).unwrap().metadata.tags, ["Warm", "Très lent"]);
    }
}
