//! Drives the editor in a real X11 window with mouse and keyboard, and checks what a CLAP or VST3 host receives.
#![cfg(target_os = "linux")]

mod screen;
mod user;

use octavolt_host::measure::peak;
use octavolt_host::*;
use screen::SIZE;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::time::Duration;
use user::layout::*;
use user::{Button, HostWindow, User};

in_both_formats!(
    #[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
    a_drag_is_one_gesture,
    a_preset_from_the_editor_is_neither_changed_nor_recorded_by_any_host,
    a_scale_and_a_wave_each_mark_the_project_dirty,
    learning_and_forgetting_a_controller_each_mark_the_project_dirty,
    a_knobs_context_menu_has_the_hosts_items,
    loading_a_state_requests_its_editor_size,
    undo_stops_at_a_state_that_the_host_has_loaded,
    the_editor_and_the_host_change_the_patch_while_the_audio_thread_runs,
);

const RATE: f64 = 48_000.0;
const BLOCK: usize = 256;
const BLOCK_SECONDS: f64 = BLOCK as f64 / RATE;
/// A controller that means nothing until it is learned.
const CONTROLLER: u8 = 20;

fn open<P: Plugin>(settings: &str) -> P {
    let bundle = PathBuf::from(std::env::var_os("OCTAVOLT_CLAP").expect("OCTAVOLT_CLAP names the bundle"));
    // A VST3 then has only the run loop of its view, as in Ardour.
    let mut synth = if P::IS_CLAP { P::open(&bundle, RATE) } else { P::open_minimal(&bundle, RATE) }.unwrap();
    synth.set(settings);
    synth
}

fn open_with_editor<P: Plugin>(settings: &str) -> (HostWindow, P) {
    let (host, mut synth) = (HostWindow::new(), open::<P>(settings));
    synth.activate(RATE);
    assert_eq!(synth.open_editor(host.window, 1.0).unwrap(), SIZE);
    (host, synth)
}

fn play(synth: &mut impl Plugin) {
    synth.render(&[], BLOCK_SECONDS);
}

fn knob_value(synth: &mut impl Plugin) -> f64 {
    synth.value(KNOB_NAME)
}

#[track_caller]
fn assert_state(synth: &mut impl Plugin, expected: &Value) {
    let state = synth.state();
    for part in ["params", "fields"] {
        for name in [&state, expected].into_iter().flat_map(|state| state[part].as_object().unwrap().keys()) {
            assert_eq!(state[part][name], expected[part][name], "{name}");
        }
    }
}

fn preset_name(synth: &mut impl Plugin) -> String {
    let metadata: Value = serde_json::from_str(synth.state()["fields"]["about"].as_str().unwrap()).unwrap();
    metadata["name"].as_str().unwrap().into()
}

fn has_learned(synth: &mut impl Plugin) -> bool {
    synth.state()["fields"]["midi_map"].as_str().is_some_and(|map| map.contains(&format!("\"{CONTROLLER}\"")))
}

fn write_wav(path: &Path) {
    let format = hound::SampleFormat::Int;
    let spec = hound::WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 16, sample_format: format };
    let mut file = hound::WavWriter::create(path, spec).unwrap();
    (0..2000).for_each(|sample: i16| file.write_sample((sample % 100 - 50) * 200).unwrap());
    file.finalize().unwrap();
}

impl<P: Plugin> User<'_, P> {
    /// Asserts that the plugin makes this call after `action`, and has not made it just before.
    #[track_caller]
    fn assert_call(&mut self, call: Call, action: impl FnOnce(&mut Self)) {
        self.wait_until_idle();
        self.synth.calls();
        self.wait_until_idle();
        assert!(!self.synth.calls().contains(&call), "{call:?} comes without the action");
        action(self);
        self.wait_for(&format!("{call:?}"), |user| user.synth.calls().contains(&call));
    }

    /// Waits for two frames without any input, by turning a note on and off and watching the on-screen keyboard.
    fn wait_two_frames(&mut self) {
        for (event, is_lit) in [(on(0.0, 60), true), (off(0.0, 60), false)] {
            self.synth.render(&[event], BLOCK_SECONDS);
            self.wait_for("the keyboard to show a note", |user| user.shows_color(AMBER, MIDDLE_C) == is_lit);
        }
    }

    fn step_to_next_preset(&mut self) {
        let before = preset_name(self.synth);
        self.point_at(NEXT_PRESET);
        self.devices.click(Button::Left);
        self.wait_for("the next preset", |user| preset_name(user.synth) != before);
    }
}

fn a_drag_is_one_gesture<P: Plugin>() {
    let (host, mut synth) = open_with_editor::<P>("");
    host.user(&mut synth, play).drag_knob(knob_value);
    play(&mut synth);
    let (ids, parts): (Vec<_>, Vec<_>) = synth.gestures().into_iter().unzip();
    assert!(ids.iter().all(|&id| id == synth.parameter(KNOB_NAME).id));
    let [Gesture::Begin, moves @ .., Gesture::End] = &parts[..] else { panic!("{parts:?} is not one gesture") };
    assert!(moves.iter().all(|part| matches!(part, Gesture::Value(_))), "{parts:?} is not one gesture");
    assert_eq!(moves.last(), Some(&Gesture::Value(knob_value(&mut synth))));
}

fn a_preset_from_the_editor_is_neither_changed_nor_recorded_by_any_host<P: Plugin>() {
    for quirks in HostQuirks::ALL {
        let (host, mut synth) = open_with_editor::<P>("");
        // A host that echoes late processes no blocks meanwhile, so its echoes of the drag arrive after the presets.
        let poll: fn(&mut P) =
            if quirks.delay_blocks > 0 { P::run_main_thread } else { |synth| _ = synth.render(&[], 1.0 / RATE) };
        let mut user = host.user(synth.set_quirks(quirks), poll);
        user.drag_knob(knob_value);
        play(user.synth);
        assert!(!user.synth.gestures().is_empty());
        for _ in 0..2 {
            user.assert_call(Call::RescanValues, User::step_to_next_preset);
            play(user.synth);
        }
        synth.render(&[], 0.5);

        let (mut expected, key) = (open::<ClapInstance>(""), std::ffi::CString::new(preset_name(&mut synth)).ok());
        assert!(expected.load_preset(&DiscoveredPreset { key, ..DiscoveredPreset::default() }));
        assert_state(&mut synth, &expected.state());
        assert!(synth.gestures().is_empty() && synth.output_changes().is_empty(), "{quirks:?}");
        let note = [on(0.0, 36), off(0.2, 36)];
        synth.reset();
        assert!(synth.render(&note, 0.3) == expected.render(&note, 0.3), "{quirks:?}");
    }
}

fn a_scale_and_a_wave_each_mark_the_project_dirty<P: Plugin>() {
    let folder = tempfile::tempdir().unwrap();
    let wave = folder.path().join("ramps.wav");
    write_wav(&wave);
    let (host, mut synth) = open_with_editor::<P>("Osc 1 Model=Sample");
    let mut user = host.user(&mut synth, play);
    user.assert_call(Call::MarkDirty, User::load_scale);
    user.assert_call(Call::MarkDirty, |user| user.load_file(LOAD_WAV, &wave));
    let state = synth.state().to_string();
    assert!(state.contains("fifths") && state.contains("ramps"));
}

fn learning_and_forgetting_a_controller_each_mark_the_project_dirty<P: Plugin>() {
    let (host, mut synth) = open_with_editor::<P>("");
    let mut user = host.user(&mut synth, play);
    user.choose_in_knobs_menu(MIDI_LEARN);
    user.assert_call(Call::MarkDirty, |user| drop(user.synth.render(&[cc(0.0, CONTROLLER, 90)], BLOCK_SECONDS)));
    assert!(has_learned(user.synth));
    user.assert_call(Call::MarkDirty, |user| user.choose_in_knobs_menu(FORGET_CC));
    assert!(!has_learned(user.synth));
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn a_clap_host_that_ignores_callback_requests_still_gets_the_dirty_flag() {
    let (host, mut synth) = open_with_editor::<ClapInstance>("");
    synth.ignores_callbacks = true;
    host.user(&mut synth, |synth| assert!(synth.fire_timer())).assert_call(Call::MarkDirty, User::load_scale);
    synth.close_editor();
    assert!(!synth.fire_timer());
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn an_edit_resets_the_vst3_program_parameter_to_none() {
    let (host, mut synth) = open_with_editor::<Vst3Instance>("");
    synth.set_controller_value("Program", 2.0);
    assert_ne!(synth.text("Program"), "None");
    host.user(&mut synth, play).assert_call(Call::RescanValues, |user| user.drag_knob(knob_value));
    assert_eq!(synth.text("Program"), "None");
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn the_editors_keyboard_wakes_a_clap_host_that_is_not_processing() {
    let (host, mut synth) = open_with_editor::<ClapInstance>("");
    host.user(&mut synth, ClapInstance::run_main_thread).assert_call(Call::Process, |user| {
        user.devices.move_to(MIDDLE_C);
        user.devices.press(Button::Left);
    });
    assert!(peak(&synth.render(&[], 0.05).left) > 0.01);
}

fn a_knobs_context_menu_has_the_hosts_items<P: Plugin>() {
    let (host, mut synth) = open_with_editor::<P>("");
    let show_automation = Call::MenuAction(synth.parameter(KNOB_NAME).id, 1);
    host.user(&mut synth, play).assert_call(show_automation, |user| user.choose_in_knobs_menu(FIRST_HOST_ITEM));
}

fn loading_a_state_requests_its_editor_size<P: Plugin>() {
    let (host, mut synth) = open_with_editor::<P>("");
    let mut state = synth.state();
    state["fields"]["editor_scale"] = "80".into();
    let smaller = Call::Resize(SIZE.map(|length| length * 80 / 100));
    host.user(&mut synth, play).assert_call(smaller, |user| assert!(user.synth.load_state(&state)));
}

fn undo_stops_at_a_state_that_the_host_has_loaded<P: Plugin>() {
    let state = open::<P>(&format!("{KNOB_NAME}=-30")).state();
    let (host, mut synth) = open_with_editor::<P>("");
    let mut user = host.user(&mut synth, play);
    user.drag_knob(knob_value);
    user.point_at(UNDO);
    assert!(user.synth.load_state(&state));
    let loaded = knob_value(user.synth);
    user.devices.click(Button::Left);
    user.wait_two_frames();
    assert_state(user.synth, &state);

    // The same click does undo what comes after the state.
    user.drag_knob(knob_value);
    user.point_at(UNDO);
    user.devices.click(Button::Left);
    user.wait_two_frames();
    assert_eq!(knob_value(user.synth), loaded);
}

/// Returns a block with a note-off, a control change, a note-on and a bend. A second controller could be mislearned.
fn busy_block(step: u8) -> Vec<(u32, HostEvent)> {
    let key = |step: u8| 48 + step % 24;
    let messages =
        [[0x80, key(step), 0], [0xb0, CONTROLLER, 5 * step], [0x90, key(step + 3), 100], [0xe0, 0, 52 + step]];
    (0..).step_by(60).zip(messages.map(HostEvent::Midi)).collect()
}

fn the_editor_and_the_host_change_the_patch_while_the_audio_thread_runs<P: Plugin>() {
    let states =
        ["Osc 1 Wave=Pulse; Delay Mix=30", "Filter Model=Ladder; Osc 1 Fine=-30"].map(|text| open::<P>(text).state());
    let ((host, mut synth), mut loudest) = (open_with_editor::<P>(""), 0.0);
    let check_block = |block: &[f32]| {
        assert!(block.iter().all(|sample| sample.abs() <= 1.0), "a sample is too large, or not a number");
        loudest = peak(block).max(loudest);
        std::thread::sleep(Duration::from_millis(2));
    };
    synth.process_concurrently(&Vec::from_iter((0..24).map(busy_block)), BLOCK, check_block, |synth| {
        let mut user = host.user(synth, P::run_main_thread);
        for state in states.iter().cycle().take(4) {
            assert!(user.synth.load_state(state));
            user.wait_until_idle();
            user.drag_knob(knob_value);
            (0..3).for_each(|_| user.step_to_next_preset());
            user.choose_in_knobs_menu(MIDI_LEARN);
            user.wait_for("the controller to be learned", |user| has_learned(user.synth));
        }
        user.wait_until_idle();
        assert!(user.synth.load_state(&states[0]));
    });
    assert!(loudest > 0.01);
    assert_state(&mut synth, &states[0]);
}
