//! This module generates user assets: waves at the limits of what is accepted, random tunings, and a tuning master.

use crate::random::Choices;
use fastrand::Rng;
use octavolt_dsp::osc::WaveSource;
use octavolt_engine::TuningMaster;
use octavolt_patch::{Assets, StoredWave, Tuning, TuningFile, UserWave, fnv};
use std::sync::{Arc, LazyLock};

static TABLES: LazyLock<Vec<Arc<UserWave>>> = LazyLock::new(|| {
    let sizes = [(3, 3), (8, 2400), (256, 1024), (600, 600), (2048, 4096), (16_384, 32_768)];
    sizes
        .into_iter()
        .flat_map(|(frame, length)| waves(WaveSource::Wavetable, 48_000, [0, frame], length, false))
        .collect()
});
static SAMPLES: LazyLock<Vec<Arc<UserWave>>> = LazyLock::new(|| {
    let cases = [
        (1000, [10, 90], 100, true),
        (8000, [0, 2], 2, false),
        (44_100, [1000, 1003], 2000, false),
        (96_000, [500, 6000], 6000, false),
        (96_000, [0, 3], 40, true),
    ];
    let prepare = |(rate, span, length, is_ping_pong)| waves(WaveSource::Sample, rate, span, length, is_ping_pong);
    cases.into_iter().flat_map(prepare).collect()
});

/// Returns the waves that overshoot most when band-limited: full-scale binary noise, a square and a single spike.
fn waves(source: WaveSource, rate: u32, span: [usize; 2], length: usize, is_ping_pong: bool) -> [Arc<UserWave>; 3] {
    let shapes: [&dyn Fn(usize) -> bool; 3] =
        [&|index| fnv(index.to_le_bytes()) >> 20 & 1 == 1, &|index| index % span[1] < span[1] / 2, &|index| index == 1];
    shapes.map(|is_high| {
        let samples = Vec::from_iter((0..length).map(|index| if is_high(index) { 1.0 } else { -1.0 }));
        let looped = samples[span[0]..span[1]].iter().copied();
        let ping_pong = Vec::from_iter(looped.clone().chain(looped.rev()).filter(|_| is_ping_pong));
        StoredWave::new("Wave".into(), rate, span, &samples, &ping_pong).prepare(source).unwrap()
    })
}

/// Returns random assets, in which half of the oscillators have a user wave, and half of the results a tuning.
pub fn assets(rng: &mut Rng) -> Assets {
    let mut assets = Assets { tuning: tuning(rng), ..Assets::default() };
    for (table, sample) in assets.wavetables.iter_mut().zip(&mut assets.samples) {
        match rng.usize(..4) {
            0 => *table = Some(rng.pick(&TABLES)),
            1 => *sample = Some(rng.pick(&SAMPLES)),
            _ => {}
        }
    }
    assets
}

fn tuning(rng: &mut Rng) -> Tuning {
    let (scale, mapping) = match rng.usize(..6) {
        0 => (scala_scale(rng), None),
        1 => (scala_scale(rng), Some(keyboard_mapping(rng))),
        2 => (anamark_tuning(rng), None),
        _ => return Tuning::default(),
    };
    let file = |text| TuningFile { name: "Random".into(), text };
    // A rejected tuning falls back to the default, as it does for a user.
    Tuning::new(Some(file(scale)), mapping.map(file)).unwrap_or_default()
}

fn scala_scale(rng: &mut Rng) -> String {
    let count = 1 + rng.up_to(30);
    let cents: String = (0..count).map(|_| format!("{}.5\n", rng.up_to(9600) - 1200)).collect();
    format!("Random\n{count}\n{cents}")
}

/// Returns a Scala keyboard mapping in which a quarter of the keys are unmapped.
fn keyboard_mapping(rng: &mut Rng) -> String {
    let size = 1 + rng.up_to(15);
    let [middle, reference, hertz, period] = [127, 127, 8000, 12].map(|last| rng.up_to(last));
    let degree = |_| if rng.usize(..4) == 0 { "x\n".into() } else { format!("{}\n", rng.up_to(30)) };
    let degrees: String = (0..size).map(degree).collect();
    format!("{size}\n0\n127\n{middle}\n{reference}\n{hertz}.5\n{period}\n{degrees}")
}

fn anamark_tuning(rng: &mut Rng) -> String {
    let notes: String = (0..128).map(|key| format!("note {key}={}\n", rng.up_to(30_000) - 6000)).collect();
    format!("[Exact Tuning]\n{notes}")
}

/// A tuning master that derives a frequency, valid or not, for each key and channel from this seed.
pub struct RandomMaster(pub usize);

impl RandomMaster {
    fn rng(&self, key: u8, channel: Option<u8>) -> Rng {
        Rng::with_seed((self.0 as u64) << 16 | u64::from(key) << 8 | u64::from(channel.unwrap_or(u8::MAX)))
    }
}

impl TuningMaster for RandomMaster {
    fn is_connected(&self) -> bool {
        !self.0.is_multiple_of(3)
    }

    fn hertz(&self, key: u8, channel: Option<u8>) -> f64 {
        let mut rng = self.rng(key, channel);
        let audible = 20.0 + rng.usize(..4000) as f64;
        if rng.usize(..4) > 0 { audible } else { rng.pick(&[0.0, -1.0, 1e-30, 1e30, f64::INFINITY, f64::NAN]) }
    }

    fn mutes(&self, key: u8, channel: Option<u8>) -> bool {
        self.rng(key, channel).usize(..7) == 0
    }
}

#[test]
fn most_random_tunings_of_each_format_are_accepted() {
    let tunings = Vec::from_iter((0..600).map(|seed| tuning(&mut Rng::with_seed(seed))));
    let count = |matches: fn(&Tuning) -> bool| tunings.iter().filter(|tuning| matches(tuning)).count();
    assert!(count(|tuning| tuning.scale().is_some_and(TuningFile::is_tun)) > 50);
    assert!(count(|tuning| tuning.scale().is_some_and(|file| !file.is_tun()) && tuning.mapping().is_none()) > 50);
    assert!(count(|tuning| tuning.pitches().contains(&None)) > 50);
}
