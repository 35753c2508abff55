//! What the knobs with curved scales mean at one sample rate.

use crate::patch::table::{BANDWIDTH_HZ, CUTOFF_HZ, LFO_HZ};
use octavolt_dsp::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::noise::NoiseFilter;
use octavolt_dsp::tables::{Curve, one_pole};
use octavolt_dsp::volts;

/// Controllers follow their messages with a time constant of 4 ms, which hides 7-bit steps.
const SMOOTHING_HZ: f64 = 40.0;
/// New values a second in an oscillator's drift.
const DRIFT_HZ: f64 = 0.7;

pub struct Curves {
    /// An LFO's advance in one block.
    pub lfo_rate: Curve,
    /// The step of the filter's constant bandwidth.
    pub bandwidth: Curve,
    pub cutoff: [Volts; 2],
    pub middle_c: Volts,
    pub smoothing: Fine,
    /// The drift's advance in one block.
    pub drift: Phase,
    pub noise: NoiseFilter,
}

impl Curves {
    pub fn new(rate: f64) -> Self {
        let block_rate = rate / BLOCK as f64;
        Self {
            lfo_rate: Curve::exponential(LFO_HZ, |hertz| step(hertz / block_rate)),
            bandwidth: Curve::exponential(BANDWIDTH_HZ, |hertz| step(hertz / rate)),
            cutoff: CUTOFF_HZ.map(volts::from_hertz),
            middle_c: volts::from_hertz(440.0) - ONE * 3 / 4,
            smoothing: one_pole(SMOOTHING_HZ, block_rate),
            drift: step(DRIFT_HZ / block_rate),
            noise: NoiseFilter::new(rate),
        }
    }
}
