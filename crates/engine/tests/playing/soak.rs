//! The soak test plays random patches, waves, tunings, notes and automation. A debug build also checks for overflow.

use crate::random::Choices;
use crate::scene::{CHANNELS, Scene};
use octavolt_dsp::fixed::ZERO;
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Bar, Event, NoteSelector, Transport, cc};
use octavolt_patch::table::{Arp, Delay, ENVELOPES, Env, Reverb, Voice};
use octavolt_patch::{ParamId, Params, Section};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const RATES: [f64; 8] = [48_000.0, 48_000.0, 44_100.0, 44_100.5, 8000.0, 22_050.0, 96_000.0, 192_000.0];
const SCENE_SECONDS: f64 = 1.0;
/// One scene in this many keeps its effects on to the end, which takes longer.
const SCENES_PER_EFFECT_TAIL: u64 = 13;
/// The longest tail without and with effects. The slowest arpeggio may still have a step to wait for and to play.
const MAX_TAIL_SECONDS: [f64; 2] = [1.5, 90.0];

fn play_scene(seed: u64) {
    let rate = if seed % 61 == 7 { 768_000.0 } else { RATES[seed as usize % RATES.len()] };
    let mut scene = Scene::new(seed, rate, InstructionSet::best());
    (0..scene.rng.pick(&[40, 350, 1500])).for_each(|_| scene.set_parameter());
    let mut remaining = (SCENE_SECONDS * rate) as usize;
    while remaining > 0 {
        match scene.rng.usize(..40) {
            0 => {
                let (tempo, position) =
                    (f64::from(scene.rng.up_to(1200)), f64::from(scene.rng.up_to(1000)) * 7.3 - 50.0);
                let transport = Transport {
                    tempo: Some(tempo),
                    position: Some(position).filter(|_| seed.is_multiple_of(2)),
                    tempo_change: scene.rng.pick(&[0.0, 1e-4, -1e-3, 50.0]),
                    loop_range: (scene.rng.usize(..2) == 0)
                        .then(|| [position - 0.5, position + f64::from(scene.rng.up_to(8)) / 16.0]),
                    bar: Some(Bar::new(position.floor(), scene.rng.up_to(9), scene.rng.up_to(32))),
                };
                scene.engine.set_transport(transport);
            }
            1..=16 => scene.set_parameter(),
            17 | 18 => scene.modulate_parameter(),
            19 => scene.load_patch(),
            20 if scene.rng.usize(..4) == 0 => scene.change_assets(),
            21 if scene.rng.usize(..8) == 0 => scene.change_tuning_master(),
            22 if scene.rng.usize(..32) == 0 => scene.interrupt(),
            _ => scene.play(),
        }
        let samples = scene.rng.usize(..rate as usize / 100).min(remaining);
        scene.run(samples);
        remaining -= samples;
    }

    let keeps_effects = seed.is_multiple_of(SCENES_PER_EFFECT_TAIL);
    release_everything(&mut scene, rate, keeps_effects);
    let tail = scene.engine.tail_seconds();
    assert!(tail <= MAX_TAIL_SECONDS[usize::from(keeps_effects)], "scene {seed} promises a tail of {tail} s");
    let mut remaining = (tail * rate) as usize;
    while remaining > 0 && !scene.engine.is_silent() {
        let samples = remaining.min(rate as usize / 10);
        scene.run(samples);
        remaining -= samples;
    }
    let voices = scene.engine.part.display_status().voices;
    assert!(scene.engine.is_silent(), "scene {seed} outlasts its tail, with {voices} voices");
}

/// Releases every key and pedal. It also shortens the times and removes the routes, so that the last voice ends soon.
fn release_everything(scene: &mut Scene, rate: f64, keeps_effects: bool) {
    let defaults = Params::default();
    let reverb = [Reverb::Freeze, Reverb::Decay].map(ParamId::from);
    let delay = [Delay::Sync, Delay::Time, Delay::Feedback].map(ParamId::from);
    let is_slow = |id: ParamId| match id.spec().section {
        Section::Slot => true,
        Section::Effect if !keeps_effects => true,
        _ => id == Arp::Latch.into() || reverb.contains(&id) || delay.contains(&id),
    };
    ParamId::all().filter(|&id| is_slow(id)).for_each(|id| scene.engine.part.set(id, defaults.get(id)));
    for stage in [Env::Delay, Env::Attack, Env::Hold, Env::Decay, Env::Release] {
        (0..ENVELOPES).for_each(|n| scene.engine.part.set_modulated(stage.of(n), 0, 0));
        scene.engine.handle(Event::Modulation { target: NoteSelector::default(), param: stage.into(), offset: ZERO });
    }
    scene.engine.part.set(Voice::Glide.into(), 0);
    // This lets a pending patch finish loading.
    scene.run(rate as usize / 20);
    scene.engine.handle(Event::NoteOff { target: NoteSelector::default(), velocity: ZERO });
    let pedals = |channel| [(channel, cc::SUSTAIN), (channel, cc::SOSTENUTO)];
    for (channel, number) in CHANNELS.into_iter().flat_map(pedals) {
        scene.engine.handle(Event::ControlChange { channel, number, value: 0 });
    }
    // A chord that waits for the arpeggiator's next step is still played.
    scene.engine.set_transport(Transport { tempo: Some(1000.0), ..Transport::default() });
}

/// `OCTAVOLT_SOAK_SECONDS` sets the duration, and `OCTAVOLT_SOAK_FIRST` the first scene. Scenes run on all cores.
#[test]
fn nothing_overflows_sticks_or_gets_past_the_limiter() {
    const SCENES_PER_REPORT: u64 = 600;
    let seconds = std::env::var("OCTAVOLT_SOAK_SECONDS").map_or(60.0, |text| text.parse().unwrap());
    let first = std::env::var("OCTAVOLT_SOAK_FIRST").map_or(0, |text| text.parse().unwrap());
    let (next, failed) = (AtomicU64::new(first), Mutex::new(Vec::new()));
    let work = || {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for seed in seeds.take_while(|&seed| seed - first < (seconds / SCENE_SECONDS) as u64) {
            if std::panic::catch_unwind(|| play_scene(seed)).is_err() {
                failed.lock().unwrap().push(seed);
            }
            if seed % SCENES_PER_REPORT == 0 {
                println!("scene {seed}; failed so far: {:?}", failed.lock().unwrap());
            }
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..cores).for_each(|_| _ = scope.spawn(work)));
    let failed = failed.into_inner().unwrap();
    assert!(failed.is_empty(), "these scenes failed: {failed:?}");
}

/// In this scene, rounding in the phaser's loop sustains a DC offset at full feedback.
#[test]
fn a_tail_that_sticks_at_a_dc_offset_ends() {
    play_scene(10_959);
}
