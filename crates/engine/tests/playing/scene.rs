//! A scene is an engine with a seeded random player, who changes parameters, loads patches and sends events.

use crate::assets::{RandomMaster, assets};
use crate::random::Choices;
use fastrand::Rng;
use octavolt_dsp::fixed::{HALF, ONE, Unit};
use octavolt_dsp::osc::{MODELS, WaveSource};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Engine, Event, NoteExpression, NoteId, NoteSelector, cc};
use octavolt_patch::table::{Osc, USER_TABLE};
use octavolt_patch::{PARAM_COUNT, ParamId, Params, Section, fnv};

/// The master channels of both MPE zones, and some of their members.
pub const CHANNELS: [u8; 5] = [0, 1, 2, 14, 15];
/// The ceiling of the limiter: +6 dBFS.
const CEILING: f32 = 1.9953;

pub struct Scene {
    pub engine: Box<Engine>,
    /// A hash of all the audio rendered so far.
    pub hash: u64,
    pub rng: Rng,
}

impl Scene {
    pub fn new(seed: u64, rate: f64, set: InstructionSet) -> Self {
        Self { engine: Box::new(Engine::new(rate, set)), hash: 0, rng: Rng::with_seed(seed) }
    }

    fn fraction(&mut self) -> Unit {
        Unit::from_bits(self.rng.up_to(ONE.to_bits()))
    }

    pub fn set_parameter(&mut self) {
        let (id, value) = self.setting();
        self.engine.part.set(id, value);
    }

    /// Modulates a parameter for all notes, as a CLAP host does.
    pub fn modulate_parameter(&mut self) {
        let (id, value) = self.setting();
        self.engine.part.set_modulated(id, value, self.rng.up_to(id.spec().range.max_value()));
    }

    pub fn change_assets(&mut self) {
        self.engine.part.set_assets(&assets(&mut self.rng));
    }

    /// Replaces the tuning master, which connects it, disconnects it or retunes every key.
    pub fn change_tuning_master(&mut self) {
        self.engine.part.set_tuning_master(Box::new(RandomMaster(self.rng.usize(..1000))));
        self.engine.part.follow_tuning_master();
    }

    /// Interrupts playing in one of the ways that a host or a player can.
    pub fn interrupt(&mut self) {
        match self.rng.usize(..4) {
            0 => self.engine.stop(),
            1 => self.engine.reset(),
            2 => self.engine.resume(),
            _ => self.engine.handle(Event::Panic),
        }
    }

    pub fn load_patch(&mut self) {
        let mut values = Params::default();
        for _ in 0..350 {
            let (id, value) = self.setting();
            values.set(id, value);
        }
        let assets = assets(&mut self.rng);
        for (oscillator, (table, sample)) in assets.wavetables.iter().zip(&assets.samples).enumerate() {
            let source = match (table, sample) {
                (Some(_), _) => WaveSource::Wavetable,
                (None, Some(_)) => WaveSource::Sample,
                (None, None) => continue,
            };
            let model = MODELS.iter().position(|model| model.source == source).unwrap();
            values.set(Osc::Model.of(oscillator), model as i32);
            values.set(Osc::Table.of(oscillator), USER_TABLE);
        }
        self.engine.part.load(&values, &assets);
    }

    fn setting(&mut self) -> (ParamId, i32) {
        let mut id = ParamId::from_index(self.rng.usize(..PARAM_COUNT)).unwrap();
        // Shape points and matrix slots are half of all parameters, and would crowd out the rest.
        while matches!(id.spec().section, Section::ShapePoint | Section::Slot) && self.rng.usize(..2) > 0 {
            id = ParamId::from_index(self.rng.usize(..PARAM_COUNT)).unwrap();
        }
        let mut value = self.rng.up_to(id.spec().range.max_value());
        // Large unison counts are the slowest to render, so they are chosen less often.
        if id.is(Osc::Unison) && self.rng.usize(..8) > 0 {
            value = value.min(2);
        }
        (id, value)
    }

    pub fn play(&mut self) {
        let (channel, key, value) = (self.rng.pick(&CHANNELS), self.rng.up_to(127) as u8, self.rng.up_to(127) as u8);
        let signed = (self.fraction() - HALF) * 32;
        let (all, note) = (NoteSelector::default(), NoteId { channel, key, id: Some(value.into()) });
        let event = match self.rng.usize(..14) {
            0..=3 => Event::NoteOn { note, velocity: self.fraction(), detune: signed },
            4 => Event::NoteOff { target: NoteSelector { channel: Some(channel), ..all }, velocity: signed },
            5 => Event::PitchBend { channel, value: self.rng.up_to(16_383) as u16 },
            6 => Event::ChannelPressure { channel, value: signed },
            7 => Event::Modulation {
                target: NoteSelector { id: note.id, ..all },
                param: ParamId::from_index(self.rng.usize(..PARAM_COUNT)).unwrap(),
                offset: signed,
            },
            8 => {
                use NoteExpression::*;
                let kind = self.rng.pick(&[Pressure, Brightness, Expression, Vibrato, Volume, Pan, Tuning]);
                Event::Expression { target: all, kind, value: signed }
            }
            9 => {
                let rpn = self.rng.pick(&[0, 1, 2, 6]);
                for (number, value) in [(cc::RPN, 0), (cc::RPN_FINE, rpn)] {
                    self.engine.handle(Event::ControlChange { channel, number, value });
                }
                Event::ControlChange { channel, number: self.rng.pick(&[6, 6, 38, 96, 97]), value }
            }
            10 => Event::Retune { key, pitch: self.fraction() * 11 - ONE, moves_held_notes: value % 2 == 0 },
            11 if value % 4 == 0 => Event::Choke(NoteSelector { key: Some(key), ..all }),
            11 => Event::NoteOff { target: NoteSelector::key(channel, key), velocity: signed },
            _ => Event::ControlChange {
                channel,
                number: self.rng.pick(&[1, 2, 6, 7, 10, 11, 16, 64, 66, 74, key]),
                value,
            },
        };
        self.engine.handle(event);
    }

    pub fn run(&mut self, samples: usize) {
        let (mut left, mut right) = (vec![f32::NAN; samples], vec![f32::NAN; samples]);
        self.engine.process(&mut left, &mut right);
        assert!(left.iter().chain(&right).all(|sample| sample.abs() <= CEILING));
        let bytes = left.iter().chain(&right).flat_map(|sample| sample.to_le_bytes());
        self.hash = fnv(bytes.chain(self.hash.to_le_bytes()));
    }
}
