//! The editor in a real window, worked with a mouse and a keyboard: what each kind of host hears of it.
#![cfg(target_os = "linux")]

mod screen;
mod user;

use octavolt_host::measure::peak;
use octavolt_host::*;
use screen::SIZE;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use user::places::*;
use user::{Button, Stage, User};

const RATE: f64 = 48_000.0;
const BLOCK: usize = 256;
const BLOCK_SECONDS: f64 = BLOCK as f64 / RATE;
/// A controller that means nothing until it is learned.
const CONTROLLER: u8 = 20;

fn bundle() -> PathBuf {
    std::env::var_os("OCTAVOLT_CLAP").expect("OCTAVOLT_CLAP names the bundle").into()
}

fn clap(settings: &str) -> Instance {
    let mut synth = Instance::open(&bundle(), RATE).unwrap();
    synth.set(settings);
    synth
}

fn clap_on(stage: &Stage, settings: &str) -> Instance {
    let mut synth = clap(settings);
    synth.activate(RATE);
    assert_eq!(synth.open_editor(stage.window, 1.0).unwrap(), SIZE);
    synth
}

fn vst3_on(stage: &Stage) -> Vst3Instance {
    let mut synth = Vst3Instance::open(&bundle(), RATE).unwrap();
    synth.activate(RATE);
    assert_eq!(synth.open_editor(stage.window).unwrap(), SIZE);
    synth
}

fn play_clap(synth: &mut Instance) {
    synth.render(&[], BLOCK_SECONDS);
}

fn play_vst3(synth: &mut Vst3Instance) {
    synth.serve();
    synth.render(&[], BLOCK_SECONDS);
}

fn knob_value(synth: &mut Instance) -> f64 {
    synth.value(KNOB_NAME)
}

/// The framework writes a length of eight bytes, and then JSON.
fn unpack(state: &[u8]) -> Value {
    serde_json::from_slice(&state[8..]).unwrap()
}

#[track_caller]
fn assert_state(synth: &mut Instance, expected: &[u8]) {
    let (state, expected) = (unpack(&synth.save()), unpack(expected));
    for part in ["params", "fields"] {
        for name in [&state, &expected].into_iter().flat_map(|state| state[part].as_object().unwrap().keys()) {
            assert_eq!(state[part][name], expected[part][name], "{name}");
        }
    }
}

fn mentions(state: &[u8], text: &str) -> bool {
    String::from_utf8_lossy(state).contains(text)
}

fn has_learned(synth: &mut Instance) -> bool {
    let state = unpack(&synth.save());
    state["fields"]["midi_map"].as_str().is_some_and(|map| map.contains(&format!("\"{CONTROLLER}\"")))
}

fn write_wav(path: &Path) {
    let format = hound::SampleFormat::Int;
    let spec = hound::WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 16, sample_format: format };
    let mut file = hound::WavWriter::create(path, spec).unwrap();
    (0..2000).for_each(|sample: i16| file.write_sample((sample % 100 - 50) * 200).unwrap());
    file.finalize().unwrap();
}

impl User<'_, Instance> {
    /// Asserts that the plugin makes this call after `act`, and has not made it just before.
    #[track_caller]
    fn assert_call(&mut self, call: Call, act: impl FnOnce(&mut Self)) {
        self.rest();
        self.synth.calls();
        self.rest();
        assert!(!self.synth.calls().contains(&call), "{call:?} comes by itself");
        act(self);
        self.wait_for(&format!("{call:?}"), |user| user.synth.calls().contains(&call));
    }

    /// Waits for two frames without any input, by lighting a key and putting it out.
    fn let_frames_pass(&mut self) {
        for (cue, is_lit) in [(on(0.0, 60), true), (off(0.0, 60), false)] {
            self.synth.render(&[cue], BLOCK_SECONDS);
            self.wait_for("the keyboard to show a note", |user| user.sees(AMBER, MIDDLE_C) == is_lit);
        }
    }
}

impl User<'_, Vst3Instance> {
    /// Waits for the end of an edit, and asserts that it is one whole gesture on the UI thread.
    /// Returns its parameter and its values.
    fn whole_edit(&mut self) -> (u32, Vec<f64>) {
        let mut edits = Vec::new();
        self.wait_for("the end of an edit", |user| {
            edits.extend(user.synth.edits());
            edits.last().is_some_and(|edit| edit.gesture == Gesture::End)
        });
        let (id, ui_thread) = (edits[0].id, std::thread::current().id());
        assert!(edits.iter().all(|edit| edit.id == id && edit.thread == ui_thread), "{edits:?}");
        assert!(edits.len() > 2 && edits[0].gesture == Gesture::Begin, "{edits:?}");
        let value = |edit: &Vst3Edit| match edit.gesture {
            Gesture::Perform(value) => value,
            _ => panic!("{edits:?} is not one gesture"),
        };
        (id, edits[1..edits.len() - 1].iter().map(value).collect())
    }
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn a_vst3_host_gets_a_drag_as_one_gesture_on_its_ui_thread() {
    let stage = Stage::new();
    let mut synth = vst3_on(&stage);
    let knob = synth.id(KNOB_NAME);
    let mut user = stage.user(&mut synth, play_vst3);
    user.drag_knob(|synth| synth.value(knob));
    let (id, values) = user.whole_edit();
    assert_eq!((id, values.last()), (knob, Some(&synth.value(knob))));
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn a_vst3_host_hears_of_a_new_scale_by_an_edit_that_changes_no_value() {
    let stage = Stage::new();
    let mut synth = vst3_on(&stage);
    let untouched = Vst3Instance::open(&bundle(), RATE).unwrap();
    let mut user = stage.user(&mut synth, play_vst3);
    user.rest();
    assert_eq!(user.synth.edits(), []);
    user.load_scale();
    let (id, values) = user.whole_edit();
    assert_eq!(values, [untouched.value(id)]);
    assert!(mentions(&synth.save(), "fifths"));
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn a_scale_and_a_wave_each_mark_a_clap_project_dirty() {
    let (stage, folder) = (Stage::new(), tempfile::tempdir().unwrap());
    let wave = folder.path().join("ramps.wav");
    write_wav(&wave);
    let mut synth = clap_on(&stage, "Osc 1 Model=Sample");
    let mut user = stage.user(&mut synth, play_clap);
    user.assert_call(Call::MarkDirty, User::load_scale);
    user.assert_call(Call::MarkDirty, |user| user.load_file(LOAD_WAV, &wave));
    let state = synth.save();
    assert!(mentions(&state, "fifths") && mentions(&state, "ramps"));
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn learning_and_forgetting_a_controller_each_mark_a_clap_project_dirty() {
    let stage = Stage::new();
    let mut synth = clap_on(&stage, "");
    let mut user = stage.user(&mut synth, play_clap);
    user.choose_in_knobs_menu(MIDI_LEARN);
    user.assert_call(Call::MarkDirty, |user| drop(user.synth.render(&[cc(0.0, CONTROLLER, 90)], BLOCK_SECONDS)));
    assert!(has_learned(user.synth));
    user.assert_call(Call::MarkDirty, |user| user.choose_in_knobs_menu(FORGET_CC));
    assert!(!has_learned(user.synth));
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn the_editors_keyboard_wakes_a_clap_host_that_is_not_processing() {
    let stage = Stage::new();
    let mut synth = clap_on(&stage, "");
    stage.user(&mut synth, Instance::serve).assert_call(Call::Process, |user| {
        user.devices.move_to(MIDDLE_C);
        user.devices.press(Button::Left);
    });
    assert!(peak(&synth.render(&[], 0.05).left) > 0.01);
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn a_knobs_menu_has_the_clap_hosts_items() {
    let stage = Stage::new();
    let mut synth = clap_on(&stage, "");
    let show_automation = Call::MenuAction(synth.parameter(KNOB_NAME).id, 1);
    stage.user(&mut synth, play_clap).assert_call(show_automation, |user| user.choose_in_knobs_menu(FIRST_HOST_ITEM));
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn undo_stops_at_a_state_that_the_host_has_loaded() {
    let stage = Stage::new();
    let state = clap(&format!("{KNOB_NAME}=-30")).save();
    let mut synth = clap_on(&stage, "");
    let mut user = stage.user(&mut synth, play_clap);
    user.drag_knob(knob_value);
    user.point_at(UNDO);
    assert!(user.synth.load(&state));
    let loaded = knob_value(user.synth);
    user.devices.click(Button::Left);
    user.let_frames_pass();
    assert_state(user.synth, &state);

    // The same click does undo what comes after the state.
    user.drag_knob(knob_value);
    user.point_at(UNDO);
    user.devices.click(Button::Left);
    user.let_frames_pass();
    assert_eq!(knob_value(user.synth), loaded);
}

/// One round of all that changes a sound from the main thread and from the editor's.
fn load_drag_step_and_learn(user: &mut User<Instance>, state: &[u8]) {
    assert!(user.synth.load(state));
    user.rest();
    user.drag_knob(knob_value);
    let about = |synth: &mut Instance| unpack(&synth.save())["fields"]["about"].take();
    for _ in 0..3 {
        let before = about(user.synth);
        user.point_at(NEXT_PRESET);
        user.devices.click(Button::Left);
        user.wait_for("the next preset", |user| about(user.synth) != before);
    }
    user.choose_in_knobs_menu(MIDI_LEARN);
    user.wait_for("the controller to be learned", |user| has_learned(user.synth));
}

/// Blocks that each end a note, start one, bend, and move a controller. A second controller might be learned in its place.
fn busy_blocks(synth: &mut Instance) -> Vec<Events> {
    let key = |step: u8| 48 + step % 24;
    let block = |step: u8| {
        let messages =
            [[0x80, key(step), 0], [0xb0, CONTROLLER, 5 * step], [0x90, key(step + 3), 100], [0xe0, 0, 52 + step]];
        synth.prepare(&Vec::from_iter((0..).step_by(60).zip(messages.map(Action::Midi))))
    };
    (0..24).map(block).collect()
}

#[test]
#[ignore = "needs a display and the bundles; `cargo xtask test` provides them"]
fn the_editor_and_the_host_change_the_sound_while_another_thread_plays() {
    const ROUNDS: usize = 4;
    const RACES: usize = 40;
    let stage = Stage::new();
    let states =
        ["Osc 1 Wave=Pulse; Delay Mix=30", "Filter Model=Ladder; Osc 1 Fine=-30"].map(|text| clap(text).save());
    let mut synth = clap_on(&stage, "");
    let (blocks, played, mut loudest) = (busy_blocks(&mut synth), &AtomicUsize::new(0), 0.0);

    // The playing ends when the sender is dropped, which a failure on the main thread does too.
    let (sender, receiver) = mpsc::channel::<()>();
    let (mut sender, loudest) = (Some(sender), &mut loudest);
    let play = |deck: &mut Deck| {
        let receiver = receiver;
        while receiver.recv_timeout(Duration::from_millis(2)) == Err(RecvTimeoutError::Timeout) {
            // This asserts that the plugin's events are in order.
            deck.play(&blocks[played.load(SeqCst) % blocks.len()], BLOCK, None);
            assert!(deck.left(BLOCK).iter().all(|sample| sample.abs() <= 1.0), "a sample is too large, or no number");
            *loudest = peak(deck.left(BLOCK)).max(*loudest);
            played.fetch_add(1, SeqCst);
        }
    };
    let let_blocks_pass = |user: &mut User<Instance>| {
        let enough = played.load(SeqCst) + 2;
        user.wait_for("two more blocks", |_| played.load(SeqCst) >= enough);
    };
    synth.in_two_threads(play, |synth| {
        let Some(_sender) = sender.take() else { return };
        let mut user = stage.user(synth, Instance::serve);
        states.iter().cycle().take(ROUNDS).for_each(|state| load_drag_step_and_learn(&mut user, state));
        user.rest();
        // The controller races each load that takes it off its knob, and must leave nothing behind.
        let learned = user.synth.save();
        for _ in 0..RACES {
            for state in [&learned, &states[0]] {
                let_blocks_pass(&mut user);
                assert!(user.synth.load(state));
            }
            let_blocks_pass(&mut user);
            assert_state(user.synth, &states[0]);
        }
    });
    assert!(*loudest > 0.01);
    assert_state(&mut synth, &states[0]);
}
