use super::*;
use crate::patch::{About, Automation, HostLayout, ParamId, Patch, Values};
use octavolt_testing::seeded;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn saving_and_loading_gives_the_same_bits(
        dice in prop::collection::vec(prop::option::of(any::<u32>()), crate::patch::PARAM_COUNT),
        [name, description, first_macro, author, tag] in prop::array::uniform5(".{0,40}"),
        flat: bool,
    ) {
        let roll = |id: ParamId| dice[id.index()].map(|roll| (roll % (id.spec().kind.last() as u32 + 1)) as i32);
        let mut about = About { name, description, author, tags: vec![tag], ..About::default() };
        about.macros[0] = first_macro;
        about.tidy();
        let patch = Patch { about, values: Values::from_fn(|id| roll(id).unwrap_or(id.spec().default)), ..Patch::default() };
        let text = if flat { to_flat_text(&patch, HostLayout::get()) } else { to_text(&patch) };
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
fn a_grown_list_is_one_list_in_a_preset_and_two_parameters_in_a_flat_one() {
    let layout = HostLayout::with_lanes(|spec| match spec.automation {
        Automation::FirstEntries { .. } => Automation::FirstEntries { count: 2, outgrown_in: Some(2) },
        other => other,
    });
    assert!(layout.companions().count() >= 12);
    for companion in layout.companions() {
        let id = companion.param;
        for value in (0..=id.spec().kind.last()).filter(|&value| value != id.spec().default) {
            let mut patch = Patch::default();
            patch.values.set(id, value);
            let line = |key: &str| format!("\n{key} = \"{}\"\n", id.spec().kind.display(value));
            let flat = to_flat_text(&patch, &layout);
            assert!(to_text(&patch).ends_with(&line(&id.spec().id)));
            let is_lanes_default = value == layout.main(id).default;
            assert!(
                is_lanes_default || flat.contains(&line(if value < 2 { &id.spec().id } else { &companion.id })),
                "{flat}"
            );
            assert!(read::parse_for(&flat, &layout).unwrap() == patch);
        }
    }
}

#[test]
fn a_preset_has_the_oldest_version_that_holds_it_and_keeps_the_setup_that_it_states() {
    for (line, version) in [("glide = \"5 ms\"", 1), ("mpe = \"Off\"", 1), ("general_midi = \"Off\"", 2)] {
        let text = to_text(&parse(&format!("version = 2\n[parameters]\n{line}")).unwrap());
        assert!(text.starts_with(&format!("version = {version}\n")) && text.contains(line), "{text}");
    }
}

#[test]
fn tags_are_a_list_or_one_text_and_need_version_2() {
    for tags in ["['Warm', 'Très lent']", "' Warm,Très lent; WARM,'"] {
        let patch = parse(&format!("version = 1\nTags = {tags}")).unwrap();
        assert_eq!(patch.about.tags, ["Warm", "Très lent"]);
        assert!(to_text(&patch).starts_with("version = 2\n"));
    }
}
