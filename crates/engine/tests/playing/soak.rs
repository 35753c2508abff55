//! Random patches, waves, tunings, notes and automation. A debug build checks every sum and product on the way.

use crate::scene::Scene;
use octavolt_dsp::fixed::ZERO;
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::patch::table::{Arp, ENVELOPES, Env, Voice};
use octavolt_engine::patch::{ParamId, Section, Values};
use octavolt_engine::{Bar, Event, Target, Transport, cc};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const RATES: [f64; 8] = [48_000.0, 48_000.0, 44_100.0, 44_100.5, 8000.0, 22_050.0, 96_000.0, 192_000.0];
const SCENE_SECONDS: f64 = 1.0;
/// Seconds, at the end of a scene: the slowest arpeggio may still have a step to wait for and to play.
const LONGEST_TAIL: f64 = 1.5;

fn play_scene(seed: u64) {
    let rate = if seed % 61 == 7 { 768_000.0 } else { RATES[seed as usize % RATES.len()] };
    let mut scene = Scene::new(seed, rate, InstructionSet::best());
    (0..[40, 350, 1500][scene.below(3)]).for_each(|_| scene.turn_knob());
    let mut left = (SCENE_SECONDS * rate) as usize;
    while left > 0 {
        match scene.below(40) {
            0 => {
                let (tempo, position) = (f64::from(scene.up_to(1200)), f64::from(scene.up_to(1000)) * 7.3 - 50.0);
                let transport = Transport {
                    tempo: Some(tempo),
                    position: Some(position).filter(|_| seed.is_multiple_of(2)),
                    tempo_change: [0.0, 1e-4, -1e-3, 50.0][scene.below(4)],
                    cycle: (scene.below(2) == 0).then(|| [position - 0.5, position + f64::from(scene.up_to(8)) / 16.0]),
                    bar: Some(Bar::new(position.floor(), scene.up_to(9), scene.up_to(32))),
                };
                scene.engine.set_transport(transport);
            }
            1..=18 => scene.turn_knob(),
            19 => scene.load_sound(),
            20 if scene.below(4) == 0 => {
                let assets = scene.assets();
                scene.engine.set_assets(&assets);
            }
            _ => scene.play(),
        }
        let samples = scene.below(rate as usize / 100).min(left);
        scene.run(samples);
        left -= samples;
    }

    // Let go of everything. Short times and no routes keep the wait for the last voice short.
    let defaults = Values::default();
    let is_slow = |id: ParamId| matches!(id.spec().section, Section::Slot | Section::Effect) || id == Arp::Latch.into();
    ParamId::all().filter(|&id| is_slow(id)).for_each(|id| scene.engine.set(id, defaults.get(id)));
    for stage in [Env::Delay, Env::Attack, Env::Hold, Env::Decay, Env::Release] {
        (0..ENVELOPES).for_each(|n| scene.engine.set(stage.of(n), 0));
        scene.engine.handle(Event::Modulation { target: Target::default(), param: stage.into(), offset: ZERO });
    }
    scene.engine.set(Voice::Glide.into(), 0);
    // A sound that was still waiting its turn arrives meanwhile.
    scene.run(rate as usize / 20);
    scene.engine.handle(Event::NoteOff { target: Target::default(), velocity: ZERO });
    for (channel, number) in (0..3).flat_map(|channel| [(channel, cc::SUSTAIN), (channel, cc::SOSTENUTO)]) {
        scene.engine.handle(Event::Control { channel, number, value: 0 });
    }
    // A chord that waits for the arpeggiator's next step is still played.
    scene.engine.set_transport(Transport { tempo: Some(1000.0), ..Transport::default() });
    let tail = scene.engine.tail();
    assert!(tail <= LONGEST_TAIL, "scene {seed} promises a tail of {tail} s");
    scene.run((tail * rate) as usize);
    assert!(scene.engine.is_silent(), "scene {seed} outlasts its tail, with {} voices", scene.engine.snapshot().voices);
}

/// `OCTAVOLT_SOAK_SECONDS` makes it longer, and `OCTAVOLT_SOAK_FIRST` starts it at a later scene. Every core takes the next scene that is left.
#[test]
fn nothing_overflows_sticks_or_gets_past_the_limiter() {
    const SCENES_IN_A_REPORT: u64 = 600;
    let seconds = std::env::var("OCTAVOLT_SOAK_SECONDS").map_or(60.0, |text| text.parse().unwrap());
    let first = std::env::var("OCTAVOLT_SOAK_FIRST").map_or(0, |text| text.parse().unwrap());
    let (next, failed) = (AtomicU64::new(first), Mutex::new(Vec::new()));
    let work = || {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for seed in seeds.take_while(|&seed| seed - first < (seconds / SCENE_SECONDS) as u64) {
            if std::panic::catch_unwind(|| play_scene(seed)).is_err() {
                failed.lock().unwrap().push(seed);
            }
            if seed % SCENES_IN_A_REPORT == 0 {
                println!("scene {seed}; failed so far: {:?}", failed.lock().unwrap());
            }
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..cores).for_each(|_| _ = scope.spawn(work)));
    let failed = failed.into_inner().unwrap();
    assert!(failed.is_empty(), "these scenes failed: {failed:?}");
}
