//! A short, swept delay t. Its notches lie at the odd multiples of 1 / 2t, or inverted at the multiples of 1 / t.

use crate::curve::Curve;
use crate::fixed::*;
use crate::fx::control::{Panel, Range, control, controls};
use crate::fx::effect::{Channels, Effect, Mixing, Settings};
use crate::fx::glide::{Glide, UnitGlide};
use crate::fx::line::{Line, Samples};
use crate::fx::notches::{self, Notches};

const DELAY_MS: [f64; 2] = [0.1, 20.0];
/// A delay that moves bends the pitch, so it must move slowly.
const SMOOTHING_HZ: f64 = 4.0;
/// The cubic reads one sample to the near side of its place.
const SHORTEST: Samples = Fixed::new(2.0);

controls!(FlangerControl: MIX {
    Rate: notches::RATE,
    Depth: notches::DEPTH,
    Time: control("time", "Time", Range::Milliseconds(DELAY_MS), "2", "The delay in the middle of the sweep."),
    Feedback: notches::FEEDBACK,
    Stereo: notches::STEREO,
    Invert: control("invert", "Invert", Range::Switch, "Off", "Swaps the peaks and the notches, for a hollow sound."),
});

pub struct Flanger {
    notches: Notches,
    times: Curve<Samples>,
    lines: [Line; 2],
    delays: [Glide<12>; 2],
    sign: UnitGlide,
}

impl Effect for Flanger {
    const ID: &str = "flanger";
    const NAME: &str = "Flanger";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Blended;
    type Control = FlangerControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        Self {
            notches: Notches::new(rate, DELAY_MS, SMOOTHING_HZ),
            times: Curve::exponential(DELAY_MS, |milliseconds| {
                Samples::new(milliseconds * rate / 1000.0).max(SHORTEST)
            }),
            lines: [(); 2].map(|()| Line::new((DELAY_MS[1] * rate / 1000.0) as usize)),
            delays: Default::default(),
            sign: Default::default(),
        }
    }

    fn process(&mut self, panel: &Panel<FlangerControl>, block: Channels) {
        use FlangerControl::*;
        let places = self.notches.sweep([Rate, Depth, Time, Stereo].map(|knob| panel.position(knob)), block[0].len());
        let gains = self.notches.gains(panel.position(Feedback));
        let sign = self.sign.to(ONE - panel.position(Invert) * 2);
        for (n, channel) in block.into_iter().enumerate() {
            let (line, mut gains, mut sign) = (&mut self.lines[n], gains, sign);
            let mut delay = self.delays[n].to(self.times.at(places[n]));
            for sample in channel {
                let returned = line.read_near(0, delay.advance()).attenuate(sign.advance());
                let sent = gains.next(*sample, returned);
                line.write(sent);
                *sample = sent + returned;
            }
        }
    }

    fn longest_silence(&self) -> usize {
        self.times.at(ONE).floor() as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(settings: Settings) -> f64 {
        DELAY_MS[1] / 1000.0 * (1.0 + notches::laps(settings(FlangerControl::Feedback as usize)))
    }

    fn reading(&self) -> Unit {
        self.notches.reading()
    }

    fn clear(&mut self) {
        self.notches.clear();
        self.lines.iter_mut().for_each(Line::clear);
        self.delays = Default::default();
        self.sign = Default::default();
    }
}
