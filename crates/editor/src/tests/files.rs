//! What the editor does away from its frames.

use super::studio::Studio;
use crate::session::{Direction, UNDO_BYTES};
use egui::Key;
use octavolt_dsp::osc::Material;
use octavolt_files::library::favourites;
use octavolt_patch::StoredWave;
use std::sync::Arc;

#[test]
fn a_wavetable_says_which_frame_size_is_taken_and_can_have_another() {
    let mut studio = Studio::new();
    let path = studio.folder.path().join("table.wav");
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(&path, spec).unwrap();
    (0..1024i16).for_each(|place| writer.write_sample(place % 128 * 200).unwrap());
    writer.finalize().unwrap();
    studio.automate("Osc 1 Model=Wavetable");
    studio.click("Load file…");
    studio.fill("Path", path.to_str().unwrap());
    studio.key(Key::Enter);
    assert!(studio.line_with("8 frames of 128").is_some());
    studio.click("Dismiss");
    let size =
        |studio: &mut Studio| studio.shared.snapshot().patch.assets.wavetables[0].as_ref().unwrap().stored.span[1];
    studio.click("128");
    studio.click("2 frames of 512");
    assert_eq!(size(&mut studio), 512);
    studio.click("Undo");
    assert_eq!(size(&mut studio), 128);
}

#[cfg(unix)]
#[test]
fn frames_go_on_during_a_slow_load_and_show_it() {
    let mut studio = Studio::new();
    let pipe = studio.folder.path().join("slow.scl");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    studio.click("Setup");
    studio.click("Load scale…");
    studio.fill("Path", pipe.to_str().unwrap());
    studio.harness.key_press(Key::Enter);
    // The file cannot be read before it is written, below.
    while studio.line_with("Opening slow.scl").is_none() {
        studio.harness.step();
    }
    std::fs::write(pipe, "Fifths\n1\n3/2\n").unwrap();
    studio.wait(0.1);
    assert!(studio.shared.snapshot().patch.assets.tuning.scale().is_some() && studio.line_with("Opening").is_none());
}

#[test]
fn stepping_passes_over_a_preset_whose_wave_is_damaged() {
    let mut studio = Studio::new();
    let wave = "[osc_1_sample]\nname = 'x'\nrate = 1\nspan = [0, 1]\ndata = '????'";
    for (name, rest) in [("a", ""), ("b", wave), ("c", "")] {
        std::fs::write(studio.folder.path().join(format!("{name}.toml")), format!("version = 1\n{rest}")).unwrap();
    }
    for label in ["Browse", "User", "Next preset", "Next preset"] {
        studio.click(label);
    }
    assert!(studio.has("Preset: c") && studio.line_with("b.toml").is_some());
}

#[test]
fn another_instances_stars_show_and_are_kept() {
    let mut studio = Studio::new();
    studio.click("Browse");
    favourites::set(studio.folder.path(), "Reese", true).unwrap();
    studio.click("Favourite Acid Line");
    favourites::set(studio.folder.path(), "Quill", true).unwrap();
    studio.click("Favourites");
    studio.wait(1.2);
    assert!(["Reese", "Acid Line", "Quill"].into_iter().all(|name| studio.has(name)) && !studio.has("Drawbars"));
}

#[test]
fn the_history_lets_go_of_waves_beyond_its_share_of_memory() {
    let mut studio = Studio::new();
    let stored = StoredWave::new("long".into(), 48_000, [0, 9], &[0.5; 200_000], &[]);
    let mut waves = Vec::new();
    let session = &mut studio.harness.state_mut().session;
    for _ in 0..50 {
        let (mut patch, wave) = (session.patch(), stored.clone().prepare(Material::Sample).unwrap());
        waves.push((Arc::downgrade(&wave), wave.bytes()));
        patch.set_wave(0, Material::Sample, wave, None);
        session.load(patch);
    }
    let pinned: usize = waves.iter().filter(|wave| wave.0.strong_count() > 0).map(|wave| wave.1).sum();
    assert!((UNDO_BYTES / 2..UNDO_BYTES + 2 * waves[0].1).contains(&pinned) && session.can_go(Direction::Undo));
}
