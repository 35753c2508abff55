//! A flanger: a short, swept delay t with Feedback, added to its input. Its notches are at the odd multiples of 1 / 2t,
//! or with Invert at the multiples of 1 / t. Time sets the centre of the sweep, and Rate, Depth and Stereo its motion.

use super::prelude::*;
use crate::fx::notches::{self, NotchSweep};

const DELAY_MS: [f64; 2] = [0.1, 20.0];
/// A changing delay bends the pitch, so it must change slowly.
const SMOOTHING_HZ: f64 = 4.0;
/// The interpolator reads one sample ahead of its position, so the delay is at least two.
const MIN_DELAY: Samples = Fixed::new(2.0);

controls!(FlangerControl: MIX {
    Rate: notches::RATE,
    Depth: notches::DEPTH,
    Time: control("time", "Time", Range::Milliseconds(DELAY_MS), "2", "The delay in the middle of the sweep."),
    Feedback: notches::FEEDBACK,
    Stereo: notches::STEREO,
    Invert: control("invert", "Invert", Range::Switch, "Off", "Swaps the peaks and the notches, for a hollow sound."),
});

pub struct Flanger {
    notches: NotchSweep,
    times: Curve<Samples>,
    lines: [DelayLine; 2],
    delays: [Smoother<12>; 2],
    sign: UnitSmoother,
}

impl Effect for Flanger {
    const ID: &str = "flanger";
    const NAME: &str = "Flanger";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Crossfade;
    type Control = FlangerControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        Self {
            notches: NotchSweep::new(rate, DELAY_MS, SMOOTHING_HZ),
            times: Curve::exponential(DELAY_MS, |milliseconds| {
                Samples::new(milliseconds * rate / 1000.0).max(MIN_DELAY)
            }),
            lines: [(); 2].map(|()| DelayLine::new((DELAY_MS[1] * rate / 1000.0) as usize)),
            delays: Default::default(),
            sign: Default::default(),
        }
    }

    fn process(&mut self, params: &Params<FlangerControl>, block: Channels) {
        use FlangerControl::*;
        let positions =
            self.notches.sweep([Rate, Depth, Time, Stereo].map(|control| params.normalized(control)), block[0].len());
        let gains = self.notches.gains(params.normalized(Feedback));
        let sign = self.sign.to(ONE - params.normalized(Invert) * 2);
        for (n, channel) in block.into_iter().enumerate() {
            let (line, mut gains, mut sign) = (&mut self.lines[n], gains, sign);
            let mut delay = self.delays[n].to(self.times.at(positions[n]));
            for sample in channel {
                let returned = line.read_fractional(0, delay.advance()).attenuate(sign.advance());
                let sent = gains.next(*sample, returned);
                line.write(sent);
                *sample = sent + returned;
            }
        }
    }

    fn max_silent_gap(&self) -> usize {
        self.times.at(ONE).floor() as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(values: PlainValues) -> f64 {
        DELAY_MS[1] / 1000.0 * (1.0 + notches::round_trips(values(FlangerControl::Feedback as usize)))
    }

    fn meter(&self) -> Unit {
        self.notches.meter()
    }

    fn clear(&mut self) {
        self.notches.clear();
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.delays = Default::default();
        self.sign = Default::default();
    }
}
