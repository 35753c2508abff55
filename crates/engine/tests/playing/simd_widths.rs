//! A few voices are rendered in narrower vectors. The portable instruction set has one width, so it is the reference.

use crate::scene::Scene;
use octavolt_dsp::fixed::{HALF, ZERO};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Event, NoteId, NoteSelector};
use octavolt_patch::table::{AMP_ENVELOPE, Arp, Env, Voice};
use octavolt_patch::{ParamId, Params};

/// Longer than the delay before the voices move into the narrow bank.
const SETTLE_SAMPLES: usize = 8000;

/// Hashes the audio of a chord that twice grows to 14 notes and shrinks to a few, while parameters and patches change.
fn hash_of_chords(seed: u64, set: InstructionSet) -> u64 {
    let mut scene = Scene::new(seed, 48_000.0, set);
    let target = |key| NoteSelector { key: Some(key), ..NoteSelector::default() };
    for round in 0..2 {
        scene.load_patch();
        let voicing: [ParamId; 4] = [Voice::Mode.into(), Voice::Polyphony.into(), Arp::On.into(), Arp::Latch.into()];
        voicing.into_iter().for_each(|id| scene.engine.part.set(id, Params::default().get(id)));
        scene.engine.part.set(Env::Release.of(AMP_ENVELOPE), 0);
        let keys = (0..14).map(|step| 40 + round + 3 * step);
        for key in keys.clone() {
            let note = NoteId { channel: 0, key, id: None };
            scene.engine.handle(Event::NoteOn { note, velocity: HALF, detune: ZERO });
            let (param, offset) = (ParamId::find("Filter Cutoff").unwrap(), HALF / i32::from(key));
            scene.engine.handle(Event::Modulation { target: target(key), param, offset });
            scene.set_parameter();
            let samples = scene.rng.usize(..200);
            scene.run(samples);
        }
        for key in keys.take(13 - scene.rng.usize(..3)) {
            scene.engine.handle(Event::NoteOff { target: target(key), velocity: ZERO });
        }
        scene.run(SETTLE_SAMPLES);
    }
    scene.hash
}

#[test]
fn moving_voices_between_simd_widths_is_bit_exact() {
    // In a debug build, AVX2 stands in for AVX-512.
    let sets = || InstructionSet::available().filter(|&set| !cfg!(debug_assertions) || set != InstructionSet::Avx512);
    octavolt_testing::report_skipped_sets(sets());
    for seed in 0..6 {
        let expected = hash_of_chords(seed, InstructionSet::Portable);
        for set in sets().skip(1) {
            assert_eq!(hash_of_chords(seed, set), expected, "{set:?}, scene {seed}");
        }
    }
}
