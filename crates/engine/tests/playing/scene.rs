//! An engine, and a seeded player who turns its knobs, loads sounds and plays it at random.

use octavolt_dsp::fixed::{HALF, ONE, Unit};
use octavolt_dsp::osc::{MODELS, Material};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::patch::table::{Osc, USER_TABLE};
use octavolt_engine::patch::{
    Assets, PARAM_COUNT, ParamId, ScalaFile, Section, StoredWave, Tuning, UserWave, Values, fnv,
};
use octavolt_engine::{Engine, Event, NoteExpression, NoteId, Target, cc};
use std::sync::{Arc, LazyLock};

/// +6 dBFS.
const CEILING: f32 = 1.9953;

static TABLES: LazyLock<Vec<Arc<UserWave>>> = LazyLock::new(|| {
    let sizes = [(3, 3), (256, 1024), (600, 600), (2048, 4096)];
    sizes.into_iter().flat_map(|(frame, length)| waves(Material::Wavetable, 48_000, [0, frame], length)).collect()
});
static SAMPLES: LazyLock<Vec<Arc<UserWave>>> = LazyLock::new(|| {
    let forms = [(8000, [0, 2], 2), (44_100, [1000, 1003], 2000), (96_000, [500, 6000], 6000)];
    forms.into_iter().flat_map(|(rate, span, length)| waves(Material::Sample, rate, span, length)).collect()
});

/// Those that overshoot most once they are band-limited: noise of full-scale samples, a square and a lone spike.
fn waves(material: Material, rate: u32, span: [usize; 2], length: usize) -> [Arc<UserWave>; 3] {
    let forms: [&dyn Fn(usize) -> bool; 3] =
        [&|index| fnv(index.to_le_bytes()) >> 20 & 1 == 1, &|index| index % span[1] < span[1] / 2, &|index| index == 1];
    forms.map(|is_high| {
        let samples = Vec::from_iter((0..length).map(|index| if is_high(index) { 1.0 } else { -1.0 }));
        StoredWave::new("Wave".into(), rate, span, &samples, &[]).prepare(material).unwrap()
    })
}

pub struct Scene {
    pub engine: Box<Engine>,
    /// Of all that it has played.
    pub hash: u64,
    state: u64,
}

impl Scene {
    pub fn new(seed: u64, rate: f64, set: InstructionSet) -> Self {
        Self { engine: Box::new(Engine::new(rate, set)), hash: 0, state: seed << 32 }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_add(1);
        (fnv(fnv(self.state.to_le_bytes()).to_be_bytes()) >> 16) as usize % limit
    }

    /// The ends of a range come up far more often than they would by chance.
    pub fn up_to(&mut self, last: i32) -> i32 {
        [0, last, self.below(last as usize + 1) as i32][self.below(4).min(2)]
    }

    fn share(&mut self) -> Unit {
        Unit::from_bits(self.up_to(ONE.to_bits()))
    }

    pub fn turn_knob(&mut self) {
        let (id, value) = self.setting();
        self.engine.set(id, value);
    }

    pub fn load_sound(&mut self) {
        let mut values = Values::default();
        for _ in 0..350 {
            let (id, value) = self.setting();
            values.set(id, value);
        }
        let assets = self.assets();
        for (oscillator, (table, sample)) in assets.wavetables.iter().zip(&assets.samples).enumerate() {
            let Some(material) =
                table.as_ref().map(|_| Material::Wavetable).or(sample.as_ref().map(|_| Material::Sample))
            else {
                continue;
            };
            let model = MODELS.iter().position(|model| model.material == material).unwrap();
            values.set(Osc::Model.of(oscillator), model as i32);
            values.set(Osc::Table.of(oscillator), USER_TABLE);
        }
        self.engine.load(&values, &assets);
    }

    /// Half of the oscillators get a wave, and half of the sounds a tuning.
    pub fn assets(&mut self) -> Assets {
        let mut assets = Assets { tuning: self.tuning(), ..Assets::default() };
        for (table, sample) in assets.wavetables.iter_mut().zip(&mut assets.samples) {
            match self.below(4) {
                0 => *table = Some(TABLES[self.below(TABLES.len())].clone()),
                1 => *sample = Some(SAMPLES[self.below(SAMPLES.len())].clone()),
                _ => {}
            }
        }
        assets
    }

    fn tuning(&mut self) -> Tuning {
        if self.below(2) == 0 {
            return Tuning::default();
        }
        let count = 1 + self.up_to(30);
        let cents: String = (0..count).map(|_| format!("{}.5\n", self.up_to(9600) - 1200)).collect();
        let scale = ScalaFile { name: "random.scl".into(), text: format!("Random\n{count}\n{cents}") };
        // A scale that is refused leaves the plain tuning, as it does for a player.
        Tuning::new(Some(scale), None).unwrap_or_default()
    }

    fn setting(&mut self) -> (ParamId, i32) {
        let mut id = ParamId::from_index(self.below(PARAM_COUNT)).unwrap();
        // Points and slots are half of the table, and would crowd out the rest.
        while matches!(id.spec().section, Section::Point | Section::Slot) && self.below(2) > 0 {
            id = ParamId::from_index(self.below(PARAM_COUNT)).unwrap();
        }
        let mut value = self.up_to(id.spec().kind.last());
        // The widest unisons are the slowest to render, so they come up less often.
        if id.is(Osc::Unison) && self.below(8) > 0 {
            value = value.min(2);
        }
        (id, value)
    }

    pub fn play(&mut self) {
        let (channel, key, value) = (self.below(3) as u8, self.up_to(127) as u8, self.up_to(127) as u8);
        let signed = (self.share() - HALF) * 32;
        let event = match self.below(13) {
            0..=3 => Event::NoteOn { note: NoteId { channel, key, id: Some(value.into()) }, velocity: self.share() },
            4 => Event::NoteOff { target: Target { channel: Some(channel), ..Target::default() }, velocity: signed },
            5 => Event::Bend { channel, value: self.up_to(16_383) as u16 },
            6 => Event::Pressure { channel, value: signed },
            7 => Event::Modulation {
                target: Target { id: Some(value.into()), ..Target::default() },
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
            9 => {
                let rpn = [0, 1, 2, 6][self.below(4)];
                for (number, value) in [(cc::RPN, 0), (cc::RPN_FINE, rpn)] {
                    self.engine.handle(Event::Control { channel, number, value });
                }
                Event::Control { channel, number: [6, 6, 38, 96, 97][self.below(5)], value }
            }
            10 => Event::Retune { key, pitch: self.share() * 11 - ONE, moves_held_notes: value % 2 == 0 },
            _ => Event::Control { channel, number: [1, 2, 6, 7, 10, 11, 16, 64, 66, 74, key][self.below(11)], value },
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
