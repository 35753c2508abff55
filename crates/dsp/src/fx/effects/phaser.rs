//! Six all-passes with one corner f. Their three notches lie at f, and near f × 0.268 and f × 3.73.

use crate::curve::Curve;
use crate::fixed::*;
use crate::fx::control::{Panel, Range, control, controls};
use crate::fx::effect::{BUS_LIMIT, Channels, Effect, Mixing, Settings};
use crate::fx::glide::FineGlide;
use crate::fx::notches::{self, Notches};
use crate::one_pole::OnePole;

const STAGES: usize = 6;
const CENTRE_HZ: [f64; 2] = [50.0, 12_000.0];
const SMOOTHING_HZ: f64 = 25.0;
/// As a share of the sample rate.
const HIGHEST_CENTRE: f64 = 0.3;

controls!(PhaserControl: MIX {
    Rate: notches::RATE,
    Depth: notches::DEPTH,
    Centre: control("centre", "Centre", Range::Hertz(CENTRE_HZ), "800", "The middle notch, in the middle of the sweep."),
    Feedback: notches::FEEDBACK,
    Stereo: notches::STEREO,
});

#[derive(Clone, Copy, Default)]
struct Side {
    stages: [OnePole; STAGES],
    coefficient: FineGlide,
    returned: Audio,
}

pub struct Phaser {
    /// The samples for which its lowest ring can pass for silence: half a cycle.
    half_cycle: usize,
    notches: Notches,
    coefficients: Curve<Fine>,
    sides: [Side; 2],
}

impl Effect for Phaser {
    const ID: &str = "phaser";
    const NAME: &str = "Phaser";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Blended;
    type Control = PhaserControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let tangent = |hertz: f64| libm::tan(std::f64::consts::PI * (hertz / rate).min(HIGHEST_CENTRE));
        Self {
            half_cycle: (rate / CENTRE_HZ[0]) as usize,
            notches: Notches::new(rate, CENTRE_HZ, SMOOTHING_HZ),
            coefficients: Curve::exponential(CENTRE_HZ, |hertz| fine(tangent(hertz) / (1.0 + tangent(hertz)))),
            sides: Default::default(),
        }
    }

    fn process(&mut self, panel: &Panel<PhaserControl>, [left, right]: Channels) {
        use PhaserControl::*;
        let places = self.notches.sweep([Rate, Depth, Centre, Stereo].map(|knob| panel.position(knob)), left.len());
        let mut loops = [self.notches.gains(panel.position(Feedback)); 2];
        let mut coefficients = [0, 1].map(|n| self.sides[n].coefficient.to(self.coefficients.at(places[n])));
        let limit = BUS_LIMIT.widen();
        // In one loop, each channel works while the other waits for its products.
        for (left, right) in left.iter_mut().zip(right) {
            for (n, sample) in [left, right].into_iter().enumerate() {
                let (side, coefficient) = (&mut self.sides[n], coefficients[n].advance());
                let sent = loops[n].next(*sample, side.returned);
                let turn =
                    |signal, stage: &mut OnePole| stage.allpass(signal, coefficient).clamp(-limit, limit).narrow();
                side.returned = side.stages.iter_mut().fold(sent, turn);
                *sample = sent + side.returned;
            }
        }
    }

    fn longest_silence(&self) -> usize {
        self.half_cycle
    }

    /// A lap takes up to 40 ms.
    #[allow(clippy::float_arithmetic)]
    fn tail(settings: Settings) -> f64 {
        0.1 + 0.04 * notches::laps(settings(PhaserControl::Feedback as usize))
    }

    fn reading(&self) -> Unit {
        self.notches.reading()
    }

    fn clear(&mut self) {
        self.notches.clear();
        self.sides = Default::default();
    }
}
