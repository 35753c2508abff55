//! The delay's tape saturation, its wow and flutter, and its ducker.

use crate::block::peak;
use crate::fx::effects::prelude::*;

/// The wow and the flutter: each one's frequency in hertz, and its peak change of the delay in seconds.
const COMPONENTS: [(f64, f64); 2] = [(0.55, 0.003), (6.3, 0.000_12)];
/// The extra line length that both need, in seconds.
pub const WOW_TIME: f64 = 0.006;
const WOW_SMOOTHING_HZ: f64 = 3.0;
/// The input at which the tape curve goes flat. Its output is then ⅔ of this, about the peak of one oscillator.
const KNEE: Audio = unit(0.5);
/// The corners of the ducker's envelope follower, for attack and release.
const DUCK_HZ: [f64; 2] = [30.0, 0.8];
/// At full Ducking, an input that peaks at 0.25 (one oscillator) lowers the repeats by 24 dB.
const DUCK_STRENGTH: i32 = 64;

/// Applies a cubic soft clipper whose slope at zero is 1.
#[inline(always)]
pub fn saturate(input: Audio) -> Audio {
    const CUBIC: Unit = unit(1.0 / (3.0 * KNEE.real() * KNEE.real()));
    let x = input.clamp(-KNEE, KNEE);
    x - x.scale(x.scale(x).scale(CUBIC))
}

pub struct Wow {
    components: [(Phase, Samples); 2],
    span: i32,
    smoothing: Fine,
    lfos: [SineLfo; 2],
    depth: UnitSmoother,
    offset: Smoother<12>,
}

impl Wow {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        Self {
            components: COMPONENTS
                .map(|(hertz, seconds)| (SineLfo::increment(hertz, rate), Samples::new(seconds * rate))),
            span: (WOW_TIME * rate) as i32,
            smoothing: one_pole(WOW_SMOOTHING_HZ, rate / BLOCK as f64),
            lfos: Default::default(),
            depth: Default::default(),
            offset: Default::default(),
        }
    }

    /// Returns the taps' offset from a delay of `time` samples, as a ramp over a block of `length`.
    pub fn offset(&mut self, depth: Unit, time: usize, length: usize) -> LinearRamp<12> {
        // A short delay has no room for the full depth.
        let max_depth = Wide::ratio(time as i64, self.span.into()).min(ONE.widen()).narrow();
        self.depth.towards(depth.min(max_depth), self.smoothing);
        let parts = self.lfos.iter_mut().zip(self.components).map(|(lfo, (speed, swing))| {
            lfo.advance(speed, length);
            swing.scale(self.depth.value()).scale(lfo.sine(Phase::ZERO))
        });
        self.offset.to(parts.sum())
    }

    /// Returns the most samples that the current depth adds to the delay.
    pub fn max_extra_delay(&self) -> usize {
        self.depth.value().fraction_of(self.span) as usize
    }

    pub fn clear(&mut self) {
        (self.lfos, self.depth, self.offset) = Default::default();
    }
}

pub struct Ducker {
    coefficients: [Fine; 2],
    envelope: Audio,
    gain: UnitSmoother,
}

impl Ducker {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        Self {
            coefficients: DUCK_HZ.map(|hertz| one_pole(hertz, rate / BLOCK as f64)),
            envelope: ZERO,
            gain: Default::default(),
        }
    }

    /// Follows one block of input, and returns the gain for the repeats.
    pub fn gain(&mut self, ducking: Unit, input: &Channels) -> LinearRamp<24> {
        let peak = peak(input[0]).max(peak(input[1])).min(ONE);
        self.envelope = self.envelope.lerp(peak, self.coefficients[usize::from(peak < self.envelope)]);
        let reduction = self.envelope.scale(ducking.scale(ducking)) * DUCK_STRENGTH;
        self.gain.to(ONE.widen().quotient::<Unit>((ONE + reduction).widen()).narrow())
    }

    pub fn meter(&self) -> Unit {
        self.gain.value()
    }

    pub fn clear(&mut self) {
        (self.envelope, self.gain) = Default::default();
    }
}
