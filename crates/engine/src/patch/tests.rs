//! No reader panics on a damaged file, and whatever one accepts is fit for use.

use super::*;
use octavolt_testing::{damaged, seeded};
use proptest::prelude::*;

const SCALE: &str = "! five.scl\nFive steps\n 5\n 9/8\n 386.3 third\n 3/2\n 884.0\n 2\n";
const MAPPING: &str = "! keys\n4\n0\n127\n60\n69\n440.0\n5\n0\nx\n2\n3\n";
const PRESET: &str = include_str!("../../../../assets/presets/electric-piano.toml");

fn scala(bytes: &[u8]) -> Option<ScalaFile> {
    Some(ScalaFile { name: String::new(), text: files::decode(bytes).ok()? })
}

fn wav_file() -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: 44_100,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    (0..24).for_each(|i| writer.write_sample((i as f32 / 4.0).sin()).unwrap());
    writer.finalize().unwrap();
    file.into_inner()
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_damaged_preset_names_a_line_or_can_be_saved_again(file in damaged(PRESET.into())) {
        match files::decode(&file).map(|text| preset::parse(&text)) {
            Ok(Ok(patch)) => prop_assert!(preset::parse(&preset::to_text(&patch)).unwrap() == patch),
            Ok(Err(error)) => prop_assert!(error.to_string().starts_with("line ")),
            Err(_) => prop_assert!(file.contains(&0)),
        }
    }

    #[test]
    fn a_damaged_tuning_is_refused_or_survives_a_preset(
        (scale, mapping) in prop_oneof![(damaged(SCALE.into()), Just(MAPPING.into())), (Just(SCALE.into()), damaged(MAPPING.into()))],
    ) {
        if let Ok(tuning) = Tuning::new(scala(&scale), scala(&mapping)) {
            let patch = Patch { assets: Assets { tuning, ..Assets::default() }, ..Patch::default() };
            prop_assert!(preset::parse(&preset::to_text(&patch)).unwrap() == patch);
        }
    }

    #[test]
    fn a_damaged_wav_is_refused_or_survives_a_preset(file in damaged(wav_file()), kind in 0..2usize) {
        let (path, mut patch) = (tempfile::NamedTempFile::new().unwrap().into_temp_path(), Patch::default());
        std::fs::write(&path, file).unwrap();
        match patch.load_wave(0, Assets::MATERIALS[kind].1, &path) {
            Ok(()) => prop_assert!(preset::parse(&preset::to_text(&patch)).unwrap() == patch),
            Err(_) => prop_assert!(patch == Patch::default()),
        }
    }

    #[test]
    fn any_text_is_refused_or_in_range(index in 0..PARAM_COUNT, text in "[-+0-9.,ekKmsHz% ]{0,9}|.{0,6}") {
        let kind = &ParamId::from_index(index).unwrap().spec().kind;
        prop_assert!(kind.parse_clamped(&text).is_none_or(|value| (0..=kind.last()).contains(&value)));
    }
}

#[test]
fn each_id_is_its_name_in_lower_case_with_underscores() {
    for spec in HostLayout::get().specs() {
        assert_eq!(spec.id, text::id_of(&spec.name));
    }
}

#[test]
fn the_preset_version_is_no_older_than_any_parameter() {
    assert!(HostLayout::get().specs().iter().all(|spec| i64::from(spec.since) <= preset::VERSION));
}
