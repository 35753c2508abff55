//! Measures a patch's peak and loudness by rendering a chord offline.

use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Engine, Event};
use octavolt_patch::table::Master;
use octavolt_patch::{Assets, ParamId, Params, Values};

const RATE: usize = 48_000;
/// The Volume for the measurement, which is low enough that the limiter never acts.
const VOLUME_DB: f64 = -30.0;
/// The RMS window, in samples: 400 ms, about the time over which hearing integrates loudness.
const WINDOW: usize = RATE * 2 / 5;

/// The levels of a chord's first two seconds, in dBFS at a Volume of 0 dB.
pub struct Levels {
    pub peak: f64,
    /// The RMS level of the loudest window.
    pub loudness: f64,
}

pub fn measure_levels(values: &Values, assets: &Assets) -> Levels {
    let (mut params, volume) = (Params { patch: values.clone(), ..Params::default() }, ParamId::from(Master::Volume));
    params.set(volume, volume.spec().range.value_from_plain(VOLUME_DB));
    let mut engine = Engine::boxed(RATE as f64, InstructionSet::best());
    engine.part.load(&params, assets);
    [48, 55, 60, 64].into_iter().for_each(|key| engine.handle(Event::note_on(0, key, 110)));
    let (mut left, mut right) = (vec![0.0; 2 * RATE], vec![0.0; 2 * RATE]);
    engine.process(&mut left, &mut right);

    let peak = left.iter().chain(&right).fold(1e-6f32, |peak, sample| peak.max(sample.abs()));
    let energy = |channel: &[f32]| channel.iter().map(|sample| sample * sample).sum::<f32>();
    let energies = left.chunks(WINDOW).zip(right.chunks(WINDOW)).map(|(left, right)| energy(left) + energy(right));
    let rms = (energies.fold(1e-9, f32::max) / (2 * WINDOW) as f32).sqrt();
    let [peak, loudness] = [peak, rms].map(|level| 20.0 * f64::from(level).log10() - VOLUME_DB);
    Levels { peak, loudness }
}
