//! Formants from a sine under a raised-cosine window: wide (2.6.4), of variable width (2.6.5), and
//! three at once for vowels.

use super::kit::*;
use crate::math::{exp2, interpolate};

/// Shape as a formant from 150 Hz to 4.8 kHz.
#[inline(always)]
pub fn formant<I: Isa>(tone: &Tone<I>) -> Harmonics<V<I>> {
    tone.multiple(tone.frequency(tone.shape, const { unit(0.15) }, 5))
}

/// The raised cosine that takes up 1 / `narrowness` of the cycle.
#[inline(always)]
fn window<I: Isa>(phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
    (sine(half_cycles(stretch(phase, narrowness)).wrapping_add(QUARTER_CYCLE)) + ONE) >> 1
}

/// A sine at `ratio` times the pitch that passes zero in the middle of the cycle.
#[inline(always)]
fn carrier<I: Isa>(phase: Phase<V<I>>, ratio: Harmonics<V<I>>) -> Audio<V<I>> {
    sine(phase.wrapping_mul_shift(ratio, HARMONIC_BITS))
}

/// The gain for a windowed sine, whose mean square is about 3/16 over the window.
#[inline(always)]
fn level<I: Isa>(narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
    gain_for(const { unit(0.48) }, inverse(narrowness).scale(ONE * 3 / 16))
}

#[inline(always)]
fn windowed_sine<I: Isa>(
    tone: &Tone<I>,
    memory: &mut Memory<I>,
    ratio: Harmonics<V<I>>,
    narrowness: Harmonics<V<I>>,
    out: &mut Block<I>,
) {
    let [a, b, c, ..] = memory;
    let mut ramps = [tone.ramp(a, ratio), tone.ramp(b, narrowness), tone.ramp(c, level(narrowness))];
    for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
        *out = carrier(phase, ramps[0].next()).scale(window(phase, ramps[1].next())).scale(ramps[2].next());
    }
}

pub struct Wide;

impl SmoothModel for Wide {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Formant"),
        controls: "Formant: 150 Hz to 4.8 kHz, but at least the pitch.",
        sine_from: step(0.125),
        ..ModelInfo::new("Formant", "Formant", "One broad resonance that stays put as you play: oboes, clavs and wah.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let ratio = formant(tone).max(harmonics(1.0));
        windowed_sine(tone, memory, ratio, ratio, out);
    }
}

pub struct Variable;

impl SmoothModel for Variable {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Formant"),
        color: Some("Width"),
        controls: "Formant: 150 Hz to 4.8 kHz, but at least the pitch. Width: from three harmonics to that of the wide Formant.",
        sine_from: step(0.125),
        ..ModelInfo::new(
            "Formant Variable",
            "Formant",
            "A resonance from broad to whistling, like a swept filter at full resonance.",
        )
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let ratio = formant(tone).max(harmonics(1.0));
        windowed_sine(tone, memory, ratio, V::from(harmonics(1.0)).lerp(ratio, tone.color.scale(tone.color)), out);
    }
}

/// The first three formants of U, O, A, E and I in a low voice, in kilohertz, and their levels.
const VOWELS: [[[Unit; 5]; 2]; 3] = [
    [units([0.32, 0.45, 0.73, 0.48, 0.27]), units([1.0, 0.9, 0.8, 0.9, 1.0])],
    [units([0.75, 0.82, 1.09, 1.85, 2.29]), units([0.25, 0.5, 0.6, 0.4, 0.25])],
    [units([2.3, 2.5, 2.44, 2.55, 3.01]), units([0.03, 0.06, 0.14, 0.25, 0.2])],
];
/// A vowel's window lasts no longer than one cycle of this, in kilohertz.
const SLOWEST_WINDOW: Unit = unit(0.13);

const fn units([a, b, c, d, e]: [f64; 5]) -> [Unit; 5] {
    [unit(a), unit(b), unit(c), unit(d), unit(e)]
}

pub struct Vowel;

impl SmoothModel for Vowel {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Vowel"),
        color: Some("Throat"),
        controls: "Vowel: U, O, A, E, I. Throat: moves all formants by up to half an octave.",
        sine_from: step(0.125),
        ..ModelInfo::new(
            "Formant Vowel",
            "Formant",
            "Three formants that morph through the vowels, for choirs and talking leads.",
        )
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let (index, fraction) = ((tone.shape * 4) >> UNIT_BITS, (tone.shape * 4) & (ONE - 1));
        let kilohertz = tone.multiple(exp2(tone.color - ONE / 2).scale(tone.tables.kilohertz));
        let narrowness = tone.multiple(scale(tone.tables.kilohertz, SLOWEST_WINDOW).into()).max(harmonics(1.0));
        let (gain, highest) = (level(narrowness), tone.harmonics_below(const { unit(0.25) }));
        let [formants @ .., window_memory, _] = memory;
        let mut ramps = [[crate::ramp::Ramp::constant(0); 2]; 3];
        for ((ramps, [a, b]), [frequencies, levels]) in ramps.iter_mut().zip(formants.as_chunks_mut().0).zip(&VOWELS) {
            let ratio = kilohertz.scale(interpolate(frequencies, index, fraction)).min(highest).max(harmonics(1.0));
            *ramps = [
                tone.ramp(a, ratio),
                tone.ramp(b, interpolate(levels, index, fraction).scale(gain).scale(const { unit(0.85) })),
            ];
        }
        let mut narrowness = tone.ramp(window_memory, narrowness);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            let mut sum = V::from(0);
            for [ratio, level] in &mut ramps {
                sum += carrier(phase, ratio.next()).scale(level.next());
            }
            *out = sum.scale(window(phase, narrowness.next()));
        }
    }
}
