//! [`Tables`] gathers the look-up tables and coefficients that are computed in advance for one sample rate.

use crate::crossfade::{Change, Crossfade, DISCRETE_FADE_SECONDS, JUMP_FADE_SECONDS, PATCH_FADE_SECONDS};
use octavolt_dsp::adsr::{EnvelopeRates, StageCurves};
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::curve::Curve;
use octavolt_dsp::design::one_pole;
use octavolt_dsp::fixed::*;
use octavolt_dsp::noise::NoiseFilter;
use octavolt_dsp::{filter, osc, rates, volts};
use octavolt_patch::table::{BANDWIDTH_HZ, CUTOFF_HZ, LFO_HZ};
use std::sync::LazyLock;

/// The cutoff of controller smoothing. Its time constant of 4 ms hides 7-bit steps.
const SMOOTHING_HZ: f64 = 40.0;
/// The shortest attack of an envelope that is read once a block. It would otherwise be faster at higher sample rates.
const MIN_ATTACK_SECONDS: f64 = 0.001;
/// The rate of new random values in an oscillator's drift.
const DRIFT_HZ: f64 = 0.7;

/// The filter tables do not depend on the sample rate, so all instances read the same copy.
static FILTER_TABLES: LazyLock<filter::Tables> = LazyLock::new(filter::Tables::default);

pub struct Tables {
    pub oscillators: osc::Tables,
    pub filters: &'static filter::Tables,
    pub top_octave: Option<filter::TopOctave>,
    pub kilohertz: Step,
    pub per_sample: EnvelopeRates,
    pub per_block: EnvelopeRates,
    pub envelope_curves: StageCurves,
    /// The largest rise per sample of every envelope except the amp envelope.
    pub max_attack_step: Fine,
    /// The number of blocks, 1 or more, that last as long as one block does at the nominal sample rate.
    pub nominal_block: Unit,
    /// At high sample rates, a one-pole coefficient that spreads a step in an LFO over one nominal block.
    pub lfo_slew: Option<Unit>,
    pub noise: NoiseFilter,
    /// Maps an LFO's Rate to its phase increment per block.
    pub lfo_rate: Curve<Phase>,
    /// Maps Bandwidth to the filter's constant bandwidth.
    pub bandwidth: Curve<Step>,
    /// The two ends of the Cutoff parameter's range.
    pub cutoff_range: [Volts; 2],
    /// The top of `cutoff_range`, or less if the sample rate is too low for it.
    pub max_cutoff: Volts,
    /// The lowest cutoff and `max_cutoff`, as phase increments.
    pub cutoff_steps: [Step; 2],
    pub middle_c: Volts,
    pub smoothing: Fine,
    /// The drift's phase increment per block.
    pub drift_step: Phase,
    /// The initial state of each kind of crossfade.
    pub discrete_fade: Crossfade,
    pub jump_fade: Crossfade,
    pub patch_fade: Crossfade,
}

impl Tables {
    pub fn new(rate: f64) -> Self {
        let block_rate = rate / BLOCK as f64;
        let blocks_in_nominal = rates::nominal_ratio(rate);
        let max_cutoff = (filter::MAX_CUTOFF * rate).min(CUTOFF_HZ[1]);
        Self {
            oscillators: osc::Tables::new(rate),
            filters: &FILTER_TABLES,
            top_octave: filter::TopOctave::new(rate),
            kilohertz: step(1000.0 / rate),
            per_sample: EnvelopeRates::new(rate),
            per_block: EnvelopeRates::new(block_rate),
            envelope_curves: StageCurves::new(),
            max_attack_step: fine(1.0 / (MIN_ATTACK_SECONDS * rate)),
            nominal_block: unit(blocks_in_nominal),
            lfo_slew: rates::is_high(rate).then(|| unit(1.0 / (1.0 + 0.25 * (blocks_in_nominal - 1.0)))),
            noise: NoiseFilter::new(rate),
            lfo_rate: Curve::exponential(LFO_HZ, |hertz| step(hertz / block_rate)),
            bandwidth: Curve::exponential(BANDWIDTH_HZ, |hertz| step(hertz / rate)),
            cutoff_range: CUTOFF_HZ.map(volts::from_hertz),
            max_cutoff: volts::from_hertz(max_cutoff),
            cutoff_steps: [CUTOFF_HZ[0], max_cutoff].map(|hertz| step(hertz / rate)),
            middle_c: volts::from_hertz(440.0) - unit(9.0 / 12.0),
            smoothing: one_pole(SMOOTHING_HZ, block_rate),
            drift_step: step(DRIFT_HZ / block_rate),
            discrete_fade: Crossfade::new(Change::Discrete, DISCRETE_FADE_SECONDS, rate),
            jump_fade: Crossfade::new(Change::Discrete, JUMP_FADE_SECONDS, rate),
            patch_fade: Crossfade::new(Change::Patch, PATCH_FADE_SECONDS, rate),
        }
    }
}
