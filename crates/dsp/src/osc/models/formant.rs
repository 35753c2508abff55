//! Formant models: a sine at the formant's frequency under a raised-cosine window, once per cycle.
//!
//! - Formant (2.6.4): Formant (Shape) sets the frequency, and the window lasts one cycle of it.
//! - Formant Variable (2.6.5): Width (Color) also sets the window's length, and with it the bandwidth.
//! - Formant Vowel: three sines share a window. Vowel (Shape) morphs them, and Throat (Color) transposes them.

use super::prelude::*;

/// The target RMS level.
const LEVEL: Unit = unit(0.48);
/// The approximate mean square of a windowed sine, over its window.
const WINDOWED_POWER: Unit = unit(3.0 / 16.0);

/// U, O, A, E and I.
const VOWELS: usize = 5;
/// One formant of each vowel in a low voice.
struct VowelFormant {
    kilohertz: [Unit; VOWELS],
    levels: [Unit; VOWELS],
}
const FORMANTS: [VowelFormant; 3] = [
    VowelFormant { kilohertz: units([0.32, 0.45, 0.73, 0.48, 0.27]), levels: units([1.0, 0.9, 0.8, 0.9, 1.0]) },
    VowelFormant { kilohertz: units([0.75, 0.82, 1.09, 1.85, 2.29]), levels: units([0.25, 0.5, 0.6, 0.4, 0.25]) },
    VowelFormant { kilohertz: units([2.3, 2.5, 2.44, 2.55, 3.01]), levels: units([0.03, 0.06, 0.14, 0.25, 0.2]) },
];
/// Compensates for three formants being louder than one.
const VOWEL_TRIM: Unit = unit(0.85);
/// A vowel's window lasts at most one cycle of this frequency.
const MIN_WINDOW_KHZ: Unit = unit(0.13);

const fn units([a, b, c, d, e]: [f64; VOWELS]) -> [Unit; VOWELS] {
    [unit(a), unit(b), unit(c), unit(d), unit(e)]
}

pub struct Wideband;
pub struct Variable;
pub struct Vowel;

per_voice! {
    pub struct State<I> {
        ratio: Harmonics<V<I>>,
        narrowness: Harmonics<V<I>>,
        gain: Unit<V<I>>,
    }

    pub struct VowelState<I> {
        ratios: [Harmonics<V<I>>; FORMANTS.len()],
        levels: [Unit<V<I>>; FORMANTS.len()],
        narrowness: Harmonics<V<I>>,
    }
}

/// Maps Shape to a formant from 150 Hz to 4.8 kHz, as a multiple of the fundamental.
#[inline(always)]
pub fn formant<I: Isa>(osc: &OscContext<I>) -> Harmonics<V<I>> {
    osc.ratio_of(osc.frequency(osc.shape, const { unit(0.15) }, 5))
}

/// Returns a raised cosine that occupies 1 / `narrowness` of the cycle.
#[inline(always)]
fn window<I: Isa>(phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
    raised_cosine(stretch(phase, narrowness))
}

/// Returns a sine at `ratio` times the pitch, which crosses zero in the middle of the cycle.
#[inline(always)]
fn carrier<I: Isa>(phase: Phase<V<I>>, ratio: Harmonics<V<I>>) -> Audio<V<I>> {
    sine(phase.wrapping_times::<Phase>(ratio))
}

#[inline(always)]
fn gain_of_window<I: Isa>(narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
    gain_for(LEVEL, inverse(narrowness).scale(WINDOWED_POWER))
}

#[inline(always)]
fn windowed_sine<I: Isa>(
    osc: &OscContext<I>,
    state: &mut State<I>,
    ratio: Harmonics<V<I>>,
    narrowness: Harmonics<V<I>>,
    out: &mut Block<I>,
) {
    let mut gain = osc.ramp(&mut state.gain, gain_of_window(narrowness));
    let mut ratio = osc.ramp(&mut state.ratio, ratio);
    let mut narrowness = osc.ramp(&mut state.narrowness, narrowness);
    for (out, &phase) in out.iter_mut().zip(&osc.phases[1..]) {
        *out = carrier(phase, ratio.advance()).scale(window(phase, narrowness.advance())).scale(gain.advance());
    }
}

impl SmoothModel for Wideband {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Formant"),
        controls: "Formant: 150 Hz to 4.8 kHz, but at least the pitch.",
        sine_fade_start: step(0.125),
        ..ModelInfo::new("Formant", "Formant", "One broad resonance that stays put as you play: oboes, clavs and wah.")
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        let ratio = formant(osc).max(FUNDAMENTAL);
        windowed_sine(osc, state, ratio, ratio, out);
    }
}

impl SmoothModel for Variable {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Formant"),
        color: Some("Width"),
        controls: "Formant: 150 Hz to 4.8 kHz, but at least the pitch. Width: from three harmonics to as wide as the Formant model.",
        sine_fade_start: step(0.125),
        ..ModelInfo::new("Formant Variable", "Formant", "One resonance, from broad to whistling, like a swept filter.")
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        let ratio = formant(osc).max(FUNDAMENTAL);
        let narrowness = FUNDAMENTAL.splat::<I>().lerp(ratio, osc.color.scale(osc.color));
        windowed_sine(osc, state, ratio, narrowness, out);
    }
}

impl SmoothModel for Vowel {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Vowel"),
        color: Some("Throat"),
        controls: "Vowel: U, O, A, E, I. Throat: moves all formants by up to half an octave.",
        sine_fade_start: step(0.125),
        ..ModelInfo::new("Formant Vowel", "Formant", "Three formants that morph, for choirs and talking leads.")
    };
    type Tables = ();
    type State<I: Isa> = VowelState<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut VowelState<I>, out: &mut Block<I>) {
        let vowel = osc.shape * (VOWELS as i32 - 1);
        let kilohertz = osc.ratio_of(exp2(osc.color - HALF).times::<Step>(osc.frequencies.kilohertz));
        let max_ratio = osc.harmonics_below(const { unit(0.25) });
        let narrowness = osc.ratio_of_khz(MIN_WINDOW_KHZ).max(FUNDAMENTAL);
        let gain = gain_of_window(narrowness);
        let mut ratios = [Ramp::constant(Harmonics::ZERO); FORMANTS.len()];
        let mut levels = [Ramp::constant(Unit::ZERO); FORMANTS.len()];
        for (n, formant) in FORMANTS.iter().enumerate() {
            let ratio = kilohertz.scale(read_interpolated(&formant.kilohertz, vowel)).min(max_ratio).max(FUNDAMENTAL);
            let level = read_interpolated(&formant.levels, vowel).scale(gain).scale(VOWEL_TRIM);
            ratios[n] = osc.ramp(&mut state.ratios[n], ratio);
            levels[n] = osc.ramp(&mut state.levels[n], level);
        }
        let mut narrowness = osc.ramp(&mut state.narrowness, narrowness);
        for (out, &phase) in out.iter_mut().zip(&osc.phases[1..]) {
            let mut sum = ZERO.splat::<I>();
            for (ratio, level) in ratios.iter_mut().zip(&mut levels) {
                sum += carrier(phase, ratio.advance()).scale(level.advance());
            }
            *out = sum.scale(window(phase, narrowness.advance()));
        }
    }
}
