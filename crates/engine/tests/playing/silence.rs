//! Tests that no sequence of events leaves a note stuck, the engine muted, or the engine unable to report silence.

use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::{ONE, ZERO};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Bar, Engine, Event, NoteId, NoteSelector, Transport, cc};
use octavolt_patch::table::{Arp, Env, Voice};
use octavolt_patch::{Assets, ParamId, Params};
use octavolt_testing::seeded;
use proptest::prelude::*;

const RATE: usize = 22_050;
const CHANNELS: std::ops::Range<u8> = 0..3;
const KEYS: std::ops::Range<u8> = 58..64;

#[derive(Clone, Debug)]
enum Step {
    Play(Event),
    Set(ParamId, i32),
    Wait(usize),
}

fn step() -> impl Strategy<Value = Step> {
    let id = || prop::option::of(0..4);
    let fields = || (prop::option::of(CHANNELS), prop::option::of(KEYS), id());
    let target = || fields().prop_map(|(channel, key, id)| NoteSelector { channel, key, id });
    let pedals_and_modes = [cc::SUSTAIN, cc::SOSTENUTO, cc::ALL_SOUND_OFF, cc::RESET_CONTROLLERS, cc::ALL_NOTES_OFF];
    let numbers = prop::sample::select([&pedals_and_modes[..], &[cc::RPN, cc::RPN_FINE, cc::DATA]].concat());
    let discrete = [Voice::Mode, Voice::Polyphony, Voice::Priority, Voice::Mpe].map(ParamId::from);
    let discrete =
        [&discrete[..], &[Arp::On.into(), Arp::Latch.into(), Arp::Mode.into(), Env::Trigger.into()]].concat();
    let note_on = |(channel, key, id)| Event::NoteOn { note: NoteId { channel, key, id }, velocity: ONE, detune: ZERO };
    let control = |(channel, number, value)| Event::ControlChange { channel, number, value };
    prop_oneof![
        6 => (CHANNELS, KEYS, id()).prop_map(note_on).prop_map(Step::Play),
        3 => target().prop_map(|target| Step::Play(Event::NoteOff { target, velocity: ZERO })),
        1 => target().prop_map(|target| Step::Play(Event::Choke(target))),
        3 => (CHANNELS, numbers, prop::sample::select(vec![0, 6, 127])).prop_map(control).prop_map(Step::Play),
        2 => (prop::sample::select(discrete), 0..3).prop_map(|(id, value)| Step::Set(id, value)),
        5 => prop_oneof![1..40usize, 1..3000usize].prop_map(Step::Wait),
    ]
}

fn run(engine: &mut Engine, samples: usize) -> Vec<f32> {
    let (mut left, mut right) = (vec![1.0; samples], vec![1.0; samples]);
    engine.process(&mut left, &mut right);
    [left, right].concat()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn releasing_all_keys_and_pedals_ends_in_exact_silence(steps in prop::collection::vec(step(), 0..80)) {
        let mut engine = Box::new(Engine::new(RATE as f64, InstructionSet::best()));
        for step in steps {
            match step {
                Step::Play(event) => engine.handle(event),
                Step::Set(id, value) => engine.part.set(id, value),
                Step::Wait(samples) => drop(run(&mut engine, samples)),
            }
        }
        run(&mut engine, 1);
        // The latch counts as a pedal.
        engine.part.set(Arp::Latch.into(), 0);
        for channel in CHANNELS {
            KEYS.for_each(|key| engine.handle(Event::note_off(channel, key, 0)));
            for number in [cc::SUSTAIN, cc::SOSTENUTO] {
                engine.handle(Event::ControlChange { channel, number, value: 0 });
            }
        }
        run(&mut engine, RATE * 3 / 4);
        prop_assert!(engine.is_silent() && run(&mut engine, 100).iter().all(|&sample| sample == 0.0));
    }
}

#[test]
fn panic_restores_channel_volume_and_expression() {
    for number in [cc::VOLUME, cc::EXPRESSION] {
        let mut engine = Box::new(Engine::new(RATE as f64, InstructionSet::best()));
        let mut is_audible_after = |event: Event| {
            [event, Event::note_on(0, 60, 100)].into_iter().for_each(|event| engine.handle(event));
            run(&mut engine, 1000)[..1000].iter().any(|sample| sample.abs() > 0.01)
        };
        assert!(
            !is_audible_after(Event::ControlChange { channel: 0, number, value: 0 }) && is_audible_after(Event::Panic)
        );
    }
}

/// Each bar restarts the LFO through a crossfade. At one of these tempos the next bar starts just as the fade ends.
#[test]
fn bars_as_short_as_a_crossfade_do_not_keep_the_engine_awake() {
    let mut values = Params::default();
    for (name, text) in [("LFO 1 Mode", "Shared"), ("LFO 1 Sync", "1/32")] {
        values.set_text(name, text).unwrap();
    }
    let (rate, bar) = (48_000.0, Bar::new(0.0, 1, 20));
    for blocks_in_a_bar in 18..26 {
        let mut engine = Box::new(Engine::new(rate, InstructionSet::best()));
        engine.part.load(&values, &Assets::default());
        let tempo = Some(bar.length * 60.0 * rate / (blocks_in_a_bar * BLOCK) as f64);
        engine.set_transport(Transport { tempo, position: Some(0.0), bar: Some(bar), ..Transport::default() });
        for (event, samples) in [(Event::note_on(0, 60, 100), 4800), (Event::note_off(0, 60, 64), 24_000)] {
            engine.handle(event);
            run(&mut engine, samples);
        }
        assert!(engine.is_silent(), "{blocks_in_a_bar}");
    }
}
