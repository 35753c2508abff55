//! Random patches, notes and automation. A debug build checks every sum and product on the way.

use octavolt_dsp::fixed::{HALF, ONE, Unit, ZERO};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::patch::table::{Arp, ENVELOPES, Env, Osc, Voice};
use octavolt_engine::patch::{Assets, PARAM_COUNT, ParamId, Section, Values, fnv};
use octavolt_engine::{Engine, Event, NoteExpression, NoteId, Target, Transport, cc};

const RATES: [f64; 8] = [48_000.0, 48_000.0, 44_100.0, 44_100.5, 8000.0, 22_050.0, 96_000.0, 192_000.0];
const SCENE_SECONDS: f64 = 1.0;
/// +6 dBFS.
const CEILING: f32 = 1.9953;

struct Scene {
    engine: Box<Engine>,
    state: u64,
}

impl Scene {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_add(1);
        (fnv(fnv(self.state.to_le_bytes()).to_be_bytes()) >> 16) as usize % limit
    }

    /// The ends of a range come up far more often than they would by chance.
    fn up_to(&mut self, last: i32) -> i32 {
        [0, last, self.below(last as usize + 1) as i32][self.below(4).min(2)]
    }

    fn share(&mut self) -> Unit {
        Unit::from_bits(self.up_to(ONE.to_bits()))
    }

    fn turn_knob(&mut self) {
        let (id, value) = self.setting();
        self.engine.set(id, value);
    }

    fn load_sound(&mut self) {
        let mut values = Values::default();
        for _ in 0..150 {
            let (id, value) = self.setting();
            values.set(id, value);
        }
        self.engine.load(&values, &Assets::default());
    }

    fn setting(&mut self) -> (ParamId, i32) {
        let id = ParamId::from_index(self.below(PARAM_COUNT)).unwrap();
        let mut value = self.up_to(id.spec().kind.last());
        // The widest unisons are the slowest to render, so they come up less often.
        if id.is(Osc::Unison) && self.below(8) > 0 {
            value = value.min(2);
        }
        (id, value)
    }

    fn play(&mut self) {
        let (channel, key, value) = (self.below(3) as u8, self.up_to(127) as u8, self.up_to(127) as u8);
        let signed = (self.share() - HALF) * 32;
        let event = match self.below(12) {
            0..=3 => Event::NoteOn { note: NoteId { channel, key, id: Some(value.into()) }, velocity: self.share() },
            4 => Event::NoteOff { target: Target { channel: Some(channel), ..Target::default() }, velocity: signed },
            5 => Event::Bend { channel, value: self.up_to(16_383) as u16 },
            6 => Event::Pressure { channel, value: signed },
            7 => Event::Modulation {
                id: value.into(),
                param: ParamId::from_index(self.below(PARAM_COUNT)).unwrap(),
                offset: signed,
            },
            8 => {
                use NoteExpression::*;
                Event::Expression {
                    target: Target::default(),
                    kind: [Pressure, Brightness, Expression, Vibrato, Volume, Pan, Tuning][self.below(7)],
                    value: signed,
                }
            }
            _ => Event::Control { channel, number: [1, 2, 6, 11, 64, 66, 74, 100, 101, key][self.below(10)], value },
        };
        self.engine.handle(event);
    }

    fn run(&mut self, samples: usize) {
        let (mut left, mut right) = (vec![f32::NAN; samples], vec![f32::NAN; samples]);
        self.engine.process(&mut left, &mut right);
        assert!(left.iter().chain(&right).all(|sample| sample.abs() <= CEILING));
    }
}

fn play_scene(seed: u64) {
    let rate = if seed % 61 == 7 { 768_000.0 } else { RATES[seed as usize % RATES.len()] };
    let mut scene = Scene { engine: Box::new(Engine::new(rate, InstructionSet::best())), state: seed << 32 };
    (0..[20, 150, 600][scene.below(3)]).for_each(|_| scene.turn_knob());
    let mut left = (SCENE_SECONDS * rate) as usize;
    while left > 0 {
        match scene.below(40) {
            0 => {
                let (tempo, position) = (f64::from(scene.up_to(1200)), f64::from(scene.up_to(1000)) * 7.3 - 50.0);
                scene.engine.set_transport(Transport {
                    tempo: Some(tempo),
                    position: Some(position).filter(|_| seed.is_multiple_of(2)),
                });
            }
            1..=18 => scene.turn_knob(),
            19 => scene.load_sound(),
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
    for stage in [Env::Attack, Env::Decay, Env::Release] {
        (0..ENVELOPES).for_each(|n| scene.engine.set(stage.of(n), 0));
        (0..128).for_each(|id| scene.engine.handle(Event::Modulation { id, param: stage.into(), offset: ZERO }));
    }
    scene.engine.set(Voice::Glide.into(), 0);
    // A sound that was still waiting its turn arrives meanwhile.
    scene.run(rate as usize / 20);
    scene.engine.handle(Event::NoteOff { target: Target::default(), velocity: ZERO });
    for (channel, number) in (0..3).flat_map(|channel| [(channel, cc::SUSTAIN), (channel, cc::SOSTENUTO)]) {
        scene.engine.handle(Event::Control { channel, number, value: 0 });
    }
    // A chord that waits for the arpeggiator's next step is still played.
    scene.engine.set_transport(Transport { tempo: Some(1000.0), position: None });
    scene.run(rate as usize / 2);
    assert!(scene.engine.is_silent(), "a note is stuck");
}

/// `OCTAVOLT_SOAK_SECONDS` makes it longer.
#[test]
fn nothing_overflows_sticks_or_gets_past_the_limiter() {
    let seconds = std::env::var("OCTAVOLT_SOAK_SECONDS").map_or(60.0, |text| text.parse().unwrap());
    let scenes = 0..(seconds / SCENE_SECONDS) as u64;
    let failed: Vec<u64> =
        scenes.filter(|&seed| std::panic::catch_unwind(|| play_scene(seed)).is_err()).take(20).collect();
    assert!(failed.is_empty(), "these scenes failed: {failed:?}");
}
