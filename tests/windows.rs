//! Tests the editor on Windows, in CLAP and VST3. `cargo xtask cross windows` runs these tests under Wine, one at a
//! time, since they share the pointer.
#![cfg(windows)]

mod desktop;

use desktop::{Color, Window};
use octavolt_host::measure::rms;
use octavolt_host::{Audio, Call, ClapInstance, DiscoveredPreset, Plugin, discover_presets, in_both_formats, on};
use std::path::PathBuf;
use std::time::{Duration, Instant};

const RATE: f64 = 48_000.0;
const TIMEOUT: Duration = Duration::from_secs(20);
/// The size and the positions are in points, at a zoom of 100 %.
const SIZE: [f64; 2] = [1200.0, 780.0];
type Point = [f64; 2];
const NEXT_PRESET: Point = [459.0, 24.0];
const BROWSE: Point = [508.0, 24.0];
const SAVE: Point = [570.0, 24.0];
const SAVE_IN_DIALOG: Point = [851.0, 560.0];
const CANCEL_IN_DIALOG: Point = [906.0, 560.0];
const ZOOM: Point = [800.0, 24.0];
const ZOOM_TO_80: Point = [792.0, 77.0];
/// A button or a menu's row under the pointer.
const HOVER: Color = [0x34, 0x3a, 0x49];

fn play_chord(synth: &mut impl Plugin) -> Audio {
    synth.render(&[on(0.0, 48), on(0.0, 55)], 0.2)
}

/// Processes 10 ms of audio, and returns the size that the editor has requested meanwhile, if any.
fn poll(synth: &mut impl Plugin) -> Option<[u32; 2]> {
    synth.render(&[], 0.01);
    let calls = synth.calls();
    assert!(!calls.contains(&Call::EditorClosed));
    calls.into_iter().rev().find_map(|call| if let Call::Resize(size) = call { Some(size) } else { None })
}

fn folder(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} is not set")).into()
}

struct User<'a, P> {
    window: &'a Window,
    synth: &'a mut P,
    /// The size that the plugin has last reported.
    size: [u32; 2],
}

impl<'a, P: Plugin> User<'a, P> {
    fn open(window: &'a Window, synth: &'a mut P) -> Self {
        let size = synth.open_editor(window.id(), window.scale_factor()).unwrap();
        window.resize(size);
        Self { window, synth, size }
    }

    #[track_caller]
    fn wait_for(&mut self, what: &str, has_happened: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + TIMEOUT;
        while !has_happened(self) {
            if Instant::now() > deadline {
                self.window.save_picture(&folder("OCTAVOLT_PICTURES").join("failure.png"));
                let (host, editor) = (self.size, self.window.size_of_child());
                panic!("timed out waiting for {what}; the host's size is {host:?} and the editor's {editor:?}");
            }
            self.window.pump_messages();
            if let Some(size) = poll(self.synth).filter(|&size| size != self.size) {
                self.size = size;
                self.window.resize(size);
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn on_screen(&self, point: Point) -> [i32; 2] {
        point.map(|coordinate| (coordinate * f64::from(self.size[0]) / SIZE[0]) as i32)
    }

    /// Returns whether enough pixels around a point have the hover colour. The rest may be text.
    fn is_hovered(&self, point: Point) -> bool {
        let pixels = self.window.pixels(self.on_screen(point).map(|coordinate| coordinate - 4), [8, 8]);
        pixels.iter().filter(|&&pixel| pixel == HOVER).count() >= 12
    }

    #[track_caller]
    fn point_at(&mut self, button: Point) {
        self.window.point_at(self.on_screen(button));
        self.wait_for(&format!("a button at {button:?}"), |user| user.is_hovered(button));
    }

    /// Clicks a button, and waits until it changes colour, is covered or disappears.
    #[track_caller]
    fn choose(&mut self, button: Point) {
        self.point_at(button);
        self.window.click();
        self.wait_for(&format!("the click at {button:?}"), |user| !user.is_hovered(button));
    }

    /// Clicks a button whose look does not change, and gives the editor half a second to react.
    fn press(&mut self, button: Point) {
        self.point_at(button);
        self.window.click();
        let later = Instant::now() + Duration::from_millis(500);
        self.wait_for("a moment", |_| Instant::now() > later);
    }

    #[track_caller]
    fn wait_for_size(&mut self, factor: f64) {
        let expected = SIZE.map(|length| (length * factor).round() as u32);
        let what = format!("the host and the editor to have the size {expected:?}");
        self.wait_for(&what, |user| user.size == expected && user.window.size_of_child() == Some(expected));
    }
}

in_both_formats!(
    #[ignore = "needs a desktop and the bundles, and the second test needs OpenGL to be unusable"]
    the_editor_scales_responds_to_clicks_and_resizes,
    without_opengl_opening_fails_and_audio_continues,
);

fn the_editor_scales_responds_to_clicks_and_resizes<P: Plugin>() {
    let scale_factor: f64 = std::env::var("OCTAVOLT_DENSITY").unwrap().parse().unwrap();
    let (mut synth, window) = (P::open(&folder("OCTAVOLT_CLAP"), RATE).unwrap(), Window::open());
    assert_eq!(window.scale_factor(), scale_factor);
    let mut user = User::open(&window, &mut synth);
    assert_eq!(user.size, SIZE.map(|length| (length * scale_factor) as u32));
    user.wait_for_size(scale_factor);
    assert!(rms(&play_chord(user.synth).left) > 0.01);
    user.choose(BROWSE);
    user.point_at(SAVE);
    let name = format!("{}-{}.png", if P::IS_CLAP { "clap" } else { "vst3" }, 100.0 * scale_factor);
    window.save_picture(&folder("OCTAVOLT_PICTURES").join(name));

    user.press(ZOOM);
    user.press(ZOOM_TO_80);
    user.wait_for_size(0.8 * scale_factor);
    user.point_at(SAVE);
    let defaults = folder("OCTAVOLT_PRESETS").join("defaults");
    user.wait_for("the size to be remembered", |_| defaults.join("editor.json").exists());
    std::fs::remove_dir_all(defaults).unwrap();
    synth.close_editor();
    assert_eq!(window.size_of_child(), None);
}

#[test]
#[ignore = "needs a desktop and the bundles"]
fn a_preset_is_saved_and_loaded_in_a_folder_with_a_name_beyond_ascii() {
    let (presets, bundle) = (folder("OCTAVOLT_PRESETS"), folder("OCTAVOLT_CLAP"));
    assert!(!presets.to_str().unwrap().is_ascii());
    let is_users = |preset: &DiscoveredPreset| preset.file.as_ref().is_some_and(|file| file.starts_with(&presets));
    let users = || Vec::from_iter(discover_presets(&bundle).unwrap().into_iter().filter(is_users));
    let (window, mut edited) = (Window::open(), ClapInstance::open(&bundle, RATE).unwrap());
    assert!(users().is_empty());
    let mut user = User::open(&window, &mut edited);
    user.wait_for_size(window.scale_factor());
    user.press(NEXT_PRESET);
    user.choose(SAVE);
    user.point_at(CANCEL_IN_DIALOG);
    window.point_at(user.on_screen(SAVE_IN_DIALOG));
    user.wait_for("the pointer to move on", |user| !user.is_hovered(CANCEL_IN_DIALOG));
    window.click();
    user.wait_for("the file", |_| presets.read_dir().is_ok_and(|files| files.count() > 0));
    user.point_at(SAVE);
    edited.close_editor();

    let saved = users();
    assert_eq!(saved.len(), 1);
    let mut loaded = ClapInstance::open(&bundle, RATE).unwrap();
    let init = play_chord(&mut loaded);
    assert!(loaded.load_preset(&saved[0]));
    [&mut edited, &mut loaded].into_iter().for_each(|synth| synth.activate(RATE));
    let audio = play_chord(&mut loaded);
    assert!(audio == play_chord(&mut edited) && audio != init);
}

fn without_opengl_opening_fails_and_audio_continues<P: Plugin>() {
    let (mut synth, window) = (P::open(&folder("OCTAVOLT_CLAP"), RATE).unwrap(), Window::open());
    for _ in 0..2 {
        assert!(synth.open_editor(window.id(), window.scale_factor()).is_err() && window.size_of_child().is_none());
        window.pump_messages();
        poll(&mut synth);
        assert!(rms(&play_chord(&mut synth).left) > 0.01);
    }
}
