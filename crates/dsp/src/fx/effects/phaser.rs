//! A phaser: six first-order all-passes at one swept corner f, with Feedback, added to their input. The notches are at
//! f and near 0.268 f and 3.73 f. Centre sets the middle of the sweep, and Rate, Depth and Stereo its motion.

use super::prelude::*;
use crate::fx::notches::{self, NotchSweep};

const STAGES: usize = 6;
const CENTRE_HZ: [f64; 2] = [50.0, 12_000.0];
const SMOOTHING_HZ: f64 = 25.0;
/// The highest corner, as a fraction of the sample rate.
const MAX_CENTRE: f64 = 0.3;

controls!(PhaserControl: MIX {
    Rate: notches::RATE,
    Depth: notches::DEPTH,
    Centre: control("centre", "Centre", Range::Hertz(CENTRE_HZ), "800", "Sets the frequency around which the middle notch sweeps."),
    Feedback: notches::FEEDBACK,
    Stereo: notches::STEREO,
});

#[derive(Clone, Copy, Default)]
struct ChannelState {
    stages: [OnePole; STAGES],
    coefficient: FineSmoother,
    returned: Audio,
}

pub struct Phaser {
    /// One cycle of the lowest centre frequency, in samples. A ringing loop can look silent for that long.
    silent_gap: usize,
    notches: NotchSweep,
    coefficients: Curve<Fine>,
    channels: [ChannelState; 2],
}

impl Effect for Phaser {
    const ID: &str = "phaser";
    const NAME: &str = "Phaser";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Crossfade;
    type Control = PhaserControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let tangent = |hertz: f64| libm::tan(std::f64::consts::PI * (hertz / rate).min(MAX_CENTRE));
        Self {
            silent_gap: (rate / CENTRE_HZ[0]) as usize,
            notches: NotchSweep::new(rate, CENTRE_HZ, SMOOTHING_HZ),
            coefficients: Curve::exponential(CENTRE_HZ, |hertz| fine(tangent(hertz) / (1.0 + tangent(hertz)))),
            channels: Default::default(),
        }
    }

    fn process(&mut self, params: &Params<PhaserControl>, [left, right]: Channels) {
        use PhaserControl::*;
        let positions =
            self.notches.sweep([Rate, Depth, Centre, Stereo].map(|control| params.normalized(control)), left.len());
        let mut loops = [self.notches.gains(params.normalized(Feedback)); 2];
        let mut coefficients = [0, 1].map(|n| self.channels[n].coefficient.to(self.coefficients.at(positions[n])));
        let limit = SIGNAL_LIMIT.widen();
        // Both channels share one loop, so that each hides the other's multiplication latency.
        for (left, right) in left.iter_mut().zip(right) {
            for (n, sample) in [left, right].into_iter().enumerate() {
                let (channel, coefficient) = (&mut self.channels[n], coefficients[n].advance());
                let sent = loops[n].next(*sample, channel.returned);
                let allpass =
                    |signal, stage: &mut OnePole| stage.allpass(signal, coefficient).clamp(-limit, limit).narrow();
                channel.returned = channel.stages.iter_mut().fold(sent, allpass);
                *sample = sent + channel.returned;
            }
        }
    }

    fn max_silent_gap(&self) -> usize {
        self.silent_gap
    }

    /// Allows 40 ms for each trip round the loop.
    #[allow(clippy::float_arithmetic)]
    fn tail(values: PlainValues) -> f64 {
        0.1 + 0.04 * notches::round_trips(values(PhaserControl::Feedback as usize))
    }

    fn meter(&self) -> Unit {
        self.notches.meter()
    }

    fn clear(&mut self) {
        self.notches.clear();
        self.channels = Default::default();
    }
}
