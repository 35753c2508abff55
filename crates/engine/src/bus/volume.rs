//! From the Volume knob to the output's gain.

use octavolt_dsp::block::share_done;
use octavolt_dsp::curve::{Curve, Reading};
use octavolt_dsp::fixed::*;
use octavolt_patch::table::VOLUME_DB;

/// At a volume of 0 dB one oscillator peaks at about −6 dBFS. The voices run 6 dB below that.
const BUS_GAIN: f64 = 2.0;
/// A ramp that is straight in decibels has a sharp corner at its loud end, which a mean over this
/// many blocks rounds off.
const MEAN_BLOCKS: usize = 4;

pub struct Volume {
    curve: Curve<Unit>,
    reading: Reading<Unit>,
    /// What the knob asked for in the last blocks.
    wanted: [Unit; MEAN_BLOCKS],
}

/// The gain's straight way across one block.
#[derive(Clone, Copy)]
pub struct Gains {
    from: Unit,
    to: Unit,
}

impl Volume {
    pub fn new() -> Self {
        let gain = |x: f64| libm::exp10((VOLUME_DB[0] + x * (VOLUME_DB[1] - VOLUME_DB[0])) / 20.0);
        let curve = Curve::new(|x| if x == 0.0 { ZERO } else { unit(BUS_GAIN * gain(x)) });
        Self { curve, reading: Reading::default(), wanted: [ZERO; MEAN_BLOCKS] }
    }

    /// At the end of the last block.
    #[inline(always)]
    fn gain(&self) -> Unit {
        self.wanted.into_iter().sum::<Unit>().floor_div::<MEAN_BLOCKS>()
    }

    /// Returns the gain for samples in which the volume does not move.
    pub fn hold(&self) -> Gains {
        Gains { from: self.gain(), to: self.gain() }
    }

    pub fn snap(&mut self, knob: Unit) {
        self.wanted = [self.curve.at(knob); MEAN_BLOCKS];
    }

    /// Moves on by a block.
    #[inline(always)]
    pub fn follow(&mut self, knob: Unit) -> Gains {
        let from = self.gain();
        self.wanted.copy_within(..MEAN_BLOCKS - 1, 1);
        self.wanted[0] = self.reading.follow(&self.curve, knob);
        Gains { from, to: self.gain() }
    }
}

impl Gains {
    #[inline(always)]
    pub fn at(self, sample: usize) -> Unit {
        self.from.lerp(self.to, share_done(sample))
    }

    #[inline(always)]
    pub fn highest(self) -> Unit {
        self.from.max(self.to)
    }

    #[inline(always)]
    pub fn constant(self) -> Option<Unit> {
        (self.from == self.to).then_some(self.to)
    }
}
