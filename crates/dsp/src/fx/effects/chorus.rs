//! A stereo chorus: each channel → delay line → the sum of two taps, swept in quadrature. Rate and Depth control the
//! sweep. The LFO is Chamberlin's oscillator (Frei 2.1.3), which has one coefficient and does not jump with its rate.

use super::prelude::*;

const RATE_HZ: [f64; 2] = [0.05, 10.0];
/// The taps' centre delays, and how far full depth moves them, in seconds.
const CENTRES: [f64; 2] = [0.008, 0.0135];
const SWEEP: f64 = 0.005;
/// Two taps of this gain have about the power of one.
const TAP_GAIN: Unit = unit(0.68);
/// The left channel's taps move one way, and the right channel's the other.
const DIRECTIONS: [i32; 2] = [1, -1];

controls!(ChorusControl: MIX {
    Rate: control("rate", "Rate", Range::Hertz(RATE_HZ), "0.6", "How fast the copies waver."),
    Depth: control("depth", "Depth", Range::Percent(100.0), "40", "How far the copies waver."),
});

pub struct Chorus {
    lines: [DelayLine; 2],
    /// The oscillator's coefficient, 2 sin(φ/2), by the Rate control.
    coefficients: Curve<Fine>,
    centres: [Samples; 2],
    sweep: Samples,
    sine: Fine,
    cosine: Fine,
    /// Each tap's distance from its centre at the end of the last block.
    offsets: [Samples; 2],
    vectoriser: Vectoriser,
}

impl Effect for Chorus {
    const ID: &str = "chorus";
    const NAME: &str = "Chorus";
    const SINCE: u32 = 1;
    const MIXING: Mixing = Mixing::Additive;
    type Control = ChorusControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let half_angle = |hertz: f64| std::f64::consts::PI * hertz * BLOCK as f64 / rate;
        let samples = |seconds: f64| Samples::new(seconds * rate);
        Self {
            lines: [(); 2].map(|()| DelayLine::new(((CENTRES[1] + SWEEP) * rate) as usize)),
            coefficients: Curve::exponential(RATE_HZ, |hertz| fine(2.0 * libm::sin(half_angle(hertz)))),
            centres: CENTRES.map(samples),
            sweep: samples(SWEEP),
            sine: Fine::ZERO,
            cosine: FINE_ONE,
            offsets: [Samples::ZERO; 2],
            vectoriser: Vectoriser::default(),
        }
    }

    fn process(&mut self, params: &Params<ChorusControl>, block: Channels) {
        let previous = self.offsets;
        if block[0].len() == BLOCK {
            self.move_taps(params.normalized(ChorusControl::Rate), params.normalized(ChorusControl::Depth));
        }
        self.vectoriser.run(
            #[inline(always)]
            || {
                let mut moves = [[Samples::ZERO; BLOCK]; 2];
                for ((moves, from), to) in moves.iter_mut().zip(previous).zip(self.offsets) {
                    moves.iter_mut().enumerate().for_each(|(index, each)| *each = from.lerp(to, fraction_done(index)));
                }
                for ((channel, line), direction) in block.into_iter().zip(&mut self.lines).zip(DIRECTIONS) {
                    line.write_all(channel);
                    let (length, mut taps) = (channel.len().min(BLOCK), [[ZERO; BLOCK]; 2]);
                    for ((tap, mut offsets), centre) in taps.iter_mut().zip(moves).zip(self.centres) {
                        offsets.iter_mut().for_each(|offset| *offset = centre + *offset * direction);
                        line.read_all_fractional(length.saturating_sub(1), &offsets, &mut tap[..length]);
                    }
                    for ((sample, first), second) in channel.iter_mut().zip(&taps[0]).zip(&taps[1]) {
                        *sample = first.scale(TAP_GAIN) + second.scale(TAP_GAIN);
                    }
                }
            },
        );
    }

    fn max_silent_gap(&self) -> usize {
        (self.centres[1] + self.sweep).floor() as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(_: PlainValues) -> f64 {
        CENTRES[1] + SWEEP
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.sine = Fine::ZERO;
        self.cosine = FINE_ONE;
        self.offsets = [Samples::ZERO; 2];
    }
}

impl Chorus {
    fn move_taps(&mut self, rate: Unit, depth: Unit) {
        let coefficient = self.coefficients.at(rate);
        // A little gain, 1 + φ/128, and the clamp hold the amplitude against rounding.
        let growth = self.cosine.scale(coefficient).floor_div::<128>();
        self.cosine = (self.cosine + growth - self.sine.scale(coefficient)).clamp(-FINE_ONE, FINE_ONE);
        self.sine = (self.sine + self.cosine.scale(coefficient)).clamp(-FINE_ONE, FINE_ONE);
        let sweep = self.sweep.scale(depth);
        self.offsets = [sweep.scale(self.sine), sweep.scale(self.cosine)];
    }
}
