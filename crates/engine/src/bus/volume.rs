//! [`Volume`] converts the Volume parameter to a smoothed output gain.

use octavolt_dsp::block::fraction_done;
use octavolt_dsp::curve::{CachedLookup, Curve};
use octavolt_dsp::fixed::*;
use octavolt_patch::table::VOLUME_DB;

/// At a volume of 0 dB one oscillator peaks at about −6 dBFS. The voices run 6 dB below that.
const BUS_GAIN: f64 = 2.0;
/// A ramp that is linear in decibels has a sharp corner at its loud end. A moving average of this length rounds it off.
const AVERAGE_BLOCKS: usize = 4;

pub struct Volume {
    curve: Curve<Unit>,
    cache: CachedLookup<Unit>,
    /// The target gains of the last blocks, newest first.
    history: [Unit; AVERAGE_BLOCKS],
}

/// A linear gain ramp across one block.
#[derive(Clone, Copy)]
pub struct GainRamp {
    from: Unit,
    to: Unit,
}

impl Volume {
    pub fn new() -> Self {
        let gain = |x: f64| libm::exp10((VOLUME_DB[0] + x * (VOLUME_DB[1] - VOLUME_DB[0])) / 20.0);
        let curve = Curve::new(|x| if x == 0.0 { ZERO } else { unit(BUS_GAIN * gain(x)) });
        Self { curve, cache: CachedLookup::default(), history: [ZERO; AVERAGE_BLOCKS] }
    }

    /// Returns the gain at the end of the last block.
    #[inline(always)]
    fn gain(&self) -> Unit {
        self.history.into_iter().sum::<Unit>().floor_div::<AVERAGE_BLOCKS>()
    }

    /// Returns the gain for samples in which the volume does not move.
    pub fn hold(&self) -> GainRamp {
        GainRamp { from: self.gain(), to: self.gain() }
    }

    pub fn snap(&mut self, normalized: Unit) {
        self.history = [self.curve.at(normalized); AVERAGE_BLOCKS];
    }

    /// Advances by a block, and returns the gain ramp for it.
    #[inline(always)]
    pub fn advance(&mut self, normalized: Unit) -> GainRamp {
        let from = self.gain();
        self.history.copy_within(..AVERAGE_BLOCKS - 1, 1);
        self.history[0] = self.cache.at(&self.curve, normalized);
        GainRamp { from, to: self.gain() }
    }
}

impl GainRamp {
    #[inline(always)]
    pub fn at(self, sample: usize) -> Unit {
        self.from.lerp(self.to, fraction_done(sample))
    }

    #[inline(always)]
    pub fn max(self) -> Unit {
        self.from.max(self.to)
    }

    #[inline(always)]
    pub fn constant(self) -> Option<Unit> {
        (self.from == self.to).then_some(self.to)
    }
}
