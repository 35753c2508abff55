//! Tests of background file loading, and of the undo history's memory limit.

use super::app::TestApp;
use crate::session::{Direction, MAX_UNDO_BYTES};
use egui::Key;
use octavolt_dsp::osc::WaveSource;
use octavolt_files::library::favourites;
use octavolt_patch::StoredWave;
use std::sync::Arc;

#[test]
fn a_wavetable_reports_its_frame_size_which_can_be_changed() {
    let mut app = TestApp::new();
    let path = app.folder.path().join("table.wav");
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(&path, spec).unwrap();
    (0..1024i16).for_each(|index| writer.write_sample(index % 128 * 200).unwrap());
    writer.finalize().unwrap();
    app.automate("Osc 1 Model=Wavetable");
    app.click("Load file…");
    app.fill("Path", path.to_str().unwrap());
    app.key(Key::Enter);
    assert!(app.text_containing("8 frames of 128").is_some());
    app.click("Dismiss");
    let size = |app: &mut TestApp| app.shared.snapshot().patch.assets.wavetables[0].as_ref().unwrap().stored.span[1];
    app.click("128");
    app.click("2 frames of 512");
    assert_eq!(size(&mut app), 512);
    app.click("Undo");
    assert_eq!(size(&mut app), 128);
}

#[cfg(unix)]
#[test]
fn the_editor_keeps_drawing_and_shows_progress_during_a_slow_load() {
    let mut app = TestApp::new();
    let pipe = app.folder.path().join("slow.scl");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    app.click("Setup");
    app.click("Load scale…");
    app.fill("Path", pipe.to_str().unwrap());
    app.harness.key_press(Key::Enter);
    // Reading the pipe blocks until it is written below.
    while app.text_containing("Opening slow.scl").is_none() {
        app.harness.step();
    }
    std::fs::write(pipe, "Fifths\n1\n3/2\n").unwrap();
    app.wait(0.1);
    assert!(app.shared.snapshot().patch.assets.tuning.scale().is_some() && app.text_containing("Opening").is_none());
}

#[test]
fn stepping_skips_a_preset_with_a_damaged_wave() {
    let mut app = TestApp::new();
    let wave = "[osc_1_sample]\nname = 'x'\nrate = 1\nspan = [0, 1]\ndata = '????'";
    for (name, rest) in [("a", ""), ("b", wave), ("c", "")] {
        app.write_file(&format!("{name}.toml"), &format!("version = 1\n{rest}"));
    }
    app.click_each("Browse; User; Next preset; Next preset");
    assert!(app.has("Preset: c") && app.text_containing("b.toml").is_some());
}

#[test]
fn favourites_from_another_instance_are_shown_and_kept() {
    let mut app = TestApp::new();
    app.click("Browse");
    favourites::set(app.folder.path(), "Reese", true).unwrap();
    app.click("Favourite Acid Line");
    favourites::set(app.folder.path(), "Quill", true).unwrap();
    app.click("Favourites");
    app.wait(1.2);
    assert!(["Reese", "Acid Line", "Quill"].into_iter().all(|name| app.has(name)) && !app.has("Drawbars"));
}

#[test]
fn the_undo_history_frees_waves_beyond_its_memory_limit() {
    let mut app = TestApp::new();
    let stored = StoredWave::new("long".into(), 48_000, [0, 9], &[0.5; 200_000], &[]);
    let mut waves = Vec::new();
    let session = &mut app.harness.state_mut().session;
    for _ in 0..50 {
        let (mut patch, wave) = (session.patch(), stored.clone().prepare(WaveSource::Sample).unwrap());
        waves.push((Arc::downgrade(&wave), wave.bytes()));
        patch.set_wave(0, WaveSource::Sample, wave, None);
        session.load(patch);
    }
    let pinned: usize = waves.iter().filter(|wave| wave.0.strong_count() > 0).map(|wave| wave.1).sum();
    assert!((MAX_UNDO_BYTES / 2..MAX_UNDO_BYTES + 2 * waves[0].1).contains(&pinned));
    assert!(session.can_step_history(Direction::Undo));
}
