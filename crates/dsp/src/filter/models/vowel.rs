//! A vowel filter: four resonant low-passes in series, one per formant. In series they need no separate levels.
//!
//! - Size (Cutoff) moves all formants, by one octave for every four of its own.
//! - Resonance narrows the formants, and Vowel (Shape) morphs through A, E, I, O and U.

use super::prelude::*;
use crate::filter::section::{CutoffTerms, Section};
use crate::math::read_interpolated;
use std::f64::consts::PI;

const VOWELS: usize = 5;
const FORMANTS: usize = 4;
/// The formants of a low voice for A, E, I, O and U. They have these frequencies at a cutoff of 1 kHz.
const KILOHERTZ: [[Unit; VOWELS]; FORMANTS] = [
    [unit(0.73), unit(0.5), unit(0.29), unit(0.48), unit(0.32)],
    [unit(1.1), unit(1.85), unit(2.25), unit(0.84), unit(0.8)],
    [unit(2.45), unit(2.5), unit(3.0), unit(2.45), unit(2.3)],
    [unit(3.5); VOWELS],
];
/// The formants' bandwidths at zero resonance, in kilohertz. Full resonance halves them `RESONANCE_OCTAVES` times.
const WIDTHS: [Unit; FORMANTS] = [unit(0.4), unit(0.56), unit(0.88), unit(1.2)];
const RESONANCE_OCTAVES: i32 = 3;
/// The gains that make each vowel as loud as a saw at its input. Full resonance halves them.
const GAINS: [Unit; VOWELS] = [unit(0.63), unit(0.82), unit(1.13), unit(0.78), unit(1.03)];
/// The formants together can boost a harmonic by 30 dB. This clamp leaves the sections headroom for that.
const INPUT_LIMIT: Audio = unit(4.0);

pub struct Vowel;

per_voice! {
    pub struct State<I> {
        sections: [Section<I>; FORMANTS],
        gain: Unit<V<I>>,
    }
}

impl Model for Vowel {
    const INFO: ModelInfo = ModelInfo {
        name: "Vowel",
        description: "The formants of A, E, I, O and U. Size scales the throat: a low voice at 1 kHz, and a smaller one above.",
        self_oscillates_above: None,
        controls: |_| UsedControls { cutoff: Some("Size"), shape: Some("Vowel"), ..UsedControls::RESONANT },
        response,
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn process<I: Isa>(
        (): &(),
        setting: &Setting<I>,
        state: &mut State<I>,
        _: &mut Lines<I>,
        channels: &mut [Block<I>],
    ) {
        let gain = read_interpolated(&GAINS, vowel_position(setting)).scale(exp2(-setting.resonance));
        let is_new = state.gain.is_zero();
        let gain = Ramp::follow(&mut state.gain, gain, setting.snap | is_new);
        for block in &mut *channels {
            let mut gain = gain;
            for sample in block {
                *sample = sample.scale(gain.advance()).clamp(-INPUT_LIMIT, INPUT_LIMIT);
            }
        }
        let Some(fm) = setting.fm else {
            state.design(setting);
            return state.sections.iter_mut().for_each(|section| section.process_lowpass(setting.snap, channels));
        };
        for sample in 0..BLOCK {
            state.design(&setting.at(fm, sample));
            state.sections.iter_mut().for_each(|section| section.step(FilterType::Lowpass, sample, channels));
        }
    }

    fn copy_left_to_right<I: Isa>(state: &mut State<I>) {
        for section in &mut state.sections {
            section.channels[1] = section.channels[0];
        }
    }
}

#[inline(always)]
fn vowel_position<I: Isa>(setting: &Setting<I>) -> Unit<V<I>> {
    setting.shape * (VOWELS as i32 - 1)
}

impl<I: Isa> State<I> {
    fn design(&mut self, setting: &Setting<I>) {
        I::enter(
            #[inline(always)]
            || {
                let size = sqrt(sqrt(setting.cutoff.divided_by::<Unit>(setting.kilohertz.splat::<I>())));
                let narrowing = exp2(setting.resonance * -RESONANCE_OCTAVES);
                for ((section, table), width) in self.sections.iter_mut().zip(&KILOHERTZ).zip(WIDTHS) {
                    let kilohertz = read_interpolated(table, vowel_position(setting));
                    let frequency = kilohertz.scale(size).scale(setting.kilohertz).min(const { unit(MAX_CUTOFF) });
                    let damping = narrowing.scale(width).divided_by::<Unit>(kilohertz);
                    section.target = CutoffTerms::new(frequency.to::<Step>()).with_damping(damping);
                }
            },
        );
    }
}

#[allow(clippy::float_arithmetic)]
fn response(params: &ResponseParams, frequency: f64) -> Complex64 {
    let position = params.shape * (VOWELS - 1) as f64;
    let before = (position as usize).min(VOWELS - 2);
    let read = |table: &[Unit; VOWELS]| table[before].lerp(table[before + 1], unit(position - before as f64)).real();
    let size = (params.cutoff / params.kilohertz).powf(0.25);
    let narrowing = (-f64::from(RESONANCE_OCTAVES) * params.resonance).exp2();
    let formant = |(table, width): (&[Unit; VOWELS], Unit)| {
        let centre = (read(table) * size * params.kilohertz).min(MAX_CUTOFF);
        let s = Complex64::I * (PI * frequency.min(0.499)).tan() / (PI * centre).tan();
        1.0 / (s * s + narrowing * width.real() / read(table) * s + 1.0)
    };
    read(&GAINS) * (-params.resonance).exp2() * KILOHERTZ.iter().zip(WIDTHS).map(formant).product::<Complex64>()
}
