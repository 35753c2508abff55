//! Tests the store with an editor, a host and the audio thread, but without any plugin format.

use crate::*;
use octavolt_engine::{Event, Transport};
use octavolt_patch::table::{Filter, Osc};
use octavolt_patch::{Assets, Automation, INIT, ParamId, Patch, preset};
use std::collections::BTreeSet;
use std::sync::Arc;

const RATE: usize = 48_000;
const LEVEL: ParamId = Osc::Level.of(0);

struct IdleHost;

impl Host for IdleHost {
    fn request_main_thread(&self) {}
    fn request_flush(&self) {}
    fn request_process(&self) {}

    fn can_reach_main_thread(&self) -> bool {
        true
    }
}

fn start() -> (Processor, Arc<SharedState>) {
    let mut processor = Processor::new(|| {});
    processor.activate(RATE as f32);
    let shared = processor.shared().clone();
    shared.host.connect(IdleHost);
    (processor, shared)
}

fn play(processor: &mut Processor, messages: &[Message], samples: usize) -> Vec<f32> {
    let [mut left, mut right] = [vec![0.0; samples], vec![0.0; samples]];
    let read = |block: &mut HostBlock| messages.iter().for_each(|&message| block.handle(0, message));
    processor.process([&mut left, &mut right], read, &mut |_, _| {}).unwrap();
    left
}

fn level_param() -> &'static HostParam {
    HostParam::of(LEVEL).unwrap()
}

fn from_host(shared: &SharedState, value: i32) -> i32 {
    shared.receive(Message::Value(level_param(), level_param().normalize(value)));
    shared.value(level_param())
}

/// Returns a preset that has a tuning and waves of its own.
fn stored_preset() -> Patch {
    preset::parse(include_str!("../../../tests/stored/v1/preset.toml")).unwrap()
}

#[test]
fn host_parameters_have_unique_ids_and_cover_their_ranges() {
    assert!(ParamId::all().all(|id| id.spec().since <= state::VERSION));
    assert_eq!(BTreeSet::from_iter(HostParam::all().iter().map(|param| param.id)).len(), HostParam::all().len());
    for id in ParamId::all().filter(|id| id.spec().automation != Automation::None) {
        let param = HostParam::of(id).unwrap();
        assert!(param.max_value >= id.spec().range.max_value(), "{} has outgrown its host parameter", param.name);
    }
}

#[test]
fn an_edit_sounds_in_the_next_block_whatever_the_host_does() {
    let (mut processor, shared) = start();
    let audio = play(&mut processor, &[Message::Play(Event::note_on(0, 60, 100))], 1000);
    assert!(audio.iter().any(|&sample| sample > 0.01));
    shared.edit(LEVEL, Gesture::Value(0));
    assert!(play(&mut processor, &[], 2000)[1500..].iter().all(|sample| sample.abs() < 0.001));
}

#[test]
fn late_echoes_undo_neither_a_drag_nor_a_load_and_other_values_apply_at_once() {
    let (_processor, shared) = start();
    [10, 20, 30].into_iter().for_each(|value| shared.edit(LEVEL, Gesture::Value(value)));
    assert_eq!(from_host(&shared, 10), 30);
    shared.load(LoadKind::Preset, |snapshot| snapshot.values.set(LEVEL, 40));
    assert_eq!([20, 30, 40].map(|echo| from_host(&shared, echo)), [40; 3]);
    // The echo of 20 has arrived already, so a second 20 is the host's own value.
    assert_eq!([20, 40].map(|value| from_host(&shared, value)), [20, 40]);
}

#[test]
fn an_expected_echo_expires_after_a_second_of_audio() {
    let (mut processor, shared) = start();
    [10, 20].into_iter().for_each(|value| shared.edit(LEVEL, Gesture::Value(value)));
    play(&mut processor, &[], RATE);
    shared.edit(LEVEL, Gesture::Value(30));
    assert_eq!(from_host(&shared, 10), 10);
}

#[test]
fn a_gesture_queued_before_a_load_reports_the_loaded_value() {
    let (_processor, shared) = start();
    [Gesture::Begin, Gesture::Value(10), Gesture::End].into_iter().for_each(|gesture| shared.edit(LEVEL, gesture));
    shared.load(LoadKind::Preset, |snapshot| snapshot.values.set(LEVEL, 40));
    let gestures = Vec::from_iter(std::iter::from_fn(|| shared.take_gesture()).map(|gesture| gesture.1));
    assert_eq!(gestures, [Gesture::Begin, Gesture::Value(40), Gesture::End]);
}

#[test]
fn a_full_gesture_queue_keeps_the_end_event_and_requests_a_rescan() {
    let (_processor, shared) = start();
    shared.edit(LEVEL, Gesture::Begin);
    (0..10_000).for_each(|value| shared.edit(LEVEL, Gesture::Value(value)));
    shared.edit(LEVEL, Gesture::End);
    assert_eq!(std::iter::from_fn(|| shared.take_gesture()).last().unwrap().1, Gesture::End);
    assert!(shared.host.take_rescan() && shared.value(level_param()) == 9999);
}

#[test]
fn audio_continues_during_a_load_and_a_program_change_is_deferred() {
    let (mut processor, shared) = start();
    shared.use_preset_folder("../../tests/stored/v1".as_ref());
    shared.read_programs();
    play(&mut processor, &[Message::Play(Event::note_on(0, 60, 100))], 1000);
    shared.load(LoadKind::Edit, |snapshot| {
        snapshot.values.set(Filter::Resonance, 1);
        let audio = play(&mut processor, &[Message::Program { channel: None, number: 127 }], 1000);
        assert!(audio.iter().any(|&sample| sample > 0.01));
    });
    assert_eq!(shared.snapshot().patch.metadata.name, INIT);
    play(&mut processor, &[], 1);
    assert_eq!(shared.snapshot().patch.metadata.name, stored_preset().metadata.name);
}

#[test]
fn an_unused_wave_is_freed_but_never_on_the_audio_thread() {
    let ((mut processor, shared), patch) = (start(), stored_preset());
    let wave = Arc::downgrade(patch.assets.wavetables[0].as_ref().unwrap());
    play(&mut processor, &[Message::Play(Event::note_on(0, 60, 100))], 64);
    shared.load(LoadKind::Edit, |snapshot| snapshot.patch_mut().assets = patch.assets);
    for _ in 0..100 {
        let owners = wave.strong_count();
        play(&mut processor, &[], 64);
        assert!(owners == 0 || wave.strong_count() > 0, "the audio thread has freed it");
        shared.load(LoadKind::Edit, |snapshot| snapshot.patch_mut().assets = Assets::default());
    }
    assert_eq!(wave.strong_count(), 0);
}

#[test]
fn a_state_from_a_newer_release_says_what_saving_would_drop() {
    let (_processor, shared) = start();
    let newer = br#"{ "params": { "later_knob": { "f32": 0.5 } }, "fields": { "version": "1000" } }"#;
    state::load(&shared, newer).unwrap();
    assert!(shared.notice().unwrap().contains("saving the project here drops the parameters \"later_knob\""));
    state::load(&shared, &state::save(&shared)).unwrap();
    assert_eq!(shared.notice(), None);
}

#[test]
fn automation_at_the_start_of_playback_is_not_mistaken_for_an_echo() {
    let (mut processor, shared) = start();
    for level in [100, 200] {
        shared.load(LoadKind::Preset, |snapshot| snapshot.values.set(LEVEL, level));
    }
    play(&mut processor, &[Message::Transport(Transport { position: Some(0.0), ..Transport::default() })], 1);
    assert_eq!(from_host(&shared, 100), 100);
}

#[test]
fn an_echo_is_ignored_by_both_the_edit_controller_and_the_processor() {
    let (_processor, shared) = start();
    for level in [100, 200] {
        shared.edit(LEVEL, Gesture::Value(level));
        shared.receive_controller_value(level_param(), level_param().normalize(level));
    }
    assert_eq!(from_host(&shared, 100), 200);
}
