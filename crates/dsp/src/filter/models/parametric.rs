//! Lane and Hoory's parametric filter, in trapezoidal state-variable form: a resonant section → a second section at 24
//! dB → a top-octave section at high sample rates. Resonance sets the damping d; a band can use Bandwidth instead.
//!
//! The transfer functions are the paper's. They depend on the width w, which is (d/2) sin θ for the low-pass and
//! high-pass, and tan(θ/2Q) for the band-pass and band-stop. The paper's β is ½ (1 − w) / (1 + w).

use super::prelude::*;
use crate::filter::section::{BAND_LIMIT, CutoffTerms, Section, Width};
use crate::per_voice::PerVoice;
use std::f64::consts::{PI, SQRT_2, TAU};

/// The damping d at no resonance, which is the maximally flat response.
const FLAT: Unit = unit(SQRT_2);
/// Full resonance halves d this many times, to 0.044.
const RESONANCE_OCTAVES: i32 = 5;
/// The tangent's argument is clamped to this many radians, short of its pole.
const MAX_ANGLE: f64 = 1.5;
const MAX_PHASE: Phase = step(MAX_ANGLE / TAU);

pub struct Parametric;

per_voice! {
    /// The parameters that the coefficients depend on.
    struct Design<I> {
        cutoff: Step<V<I>>,
        /// Zero if the bandwidth is used instead.
        resonance: Unit<V<I>>,
        bandwidth: Step<V<I>>,
        kind: V<I>,
        is_steep: Mask<I>,
    }

    pub struct State<I> {
        resonant: Section<I>,
        /// The section that 24 dB adds.
        second: Section<I>,
        /// The section that a high sample rate adds.
        top: Section<I>,
        designed_for: Design<I>,
    }
}

impl Model for Parametric {
    const INFO: ModelInfo = ModelInfo {
        name: "Parametric",
        description: "Clean at any level and any resonance.",
        self_oscillates_above: None,
        controls: |mode| UsedControls {
            resonance: (!has_fixed_width(mode)).then_some("Resonance"),
            bandwidth: has_fixed_width(mode).then_some("Bandwidth"),
            can_fix_width: mode.kind.is_band(),
            ..UsedControls::MULTIMODE
        },
        response,
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn process<I: Isa>(
        (): &(),
        setting: &Setting<I>,
        state: &mut State<I>,
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    ) {
        let design = Design::new(setting);
        let has_moved = design.differs_from(&state.designed_for);
        if has_moved {
            // The later sections' states are stale in another mode, or when those sections are next used.
            let has_other_mode = design.has_other_mode(&state.designed_for);
            state.second.clear_lanes(has_other_mode);
            state.top.clear_lanes(has_other_mode);
            state.designed_for = design;
            state.redesign(setting);
        }
        let kind = setting.mode.kind;
        let has_top = setting.top_octave.is_some() && nyquist_zeros(setting.mode) > 0;
        if let Some(fm) = setting.fm {
            return state.process_with_fm(setting, fm, has_top, channels);
        }
        let occupied = setting.occupied_lanes(lines);
        if has_moved || kind != FilterType::Lowpass {
            return state.run(setting, has_top, occupied, channels);
        }
        let is_fused = Section::<I>::CAN_FUSE_TWO && setting.mode.is_steep;
        if is_fused {
            state.resonant.process_two_static(&mut state.second, occupied, channels);
        }
        let [first, second] = [!is_fused, !is_fused && setting.mode.is_steep];
        for (section, is_pending) in
            [(&mut state.resonant, first), (&mut state.second, second), (&mut state.top, has_top)]
        {
            if is_pending {
                I::out_of_line(
                    #[inline(always)]
                    || section.process_static(channels),
                );
            }
        }
    }

    fn copy_left_to_right<I: Isa>(state: &mut State<I>) {
        for section in [&mut state.resonant, &mut state.second, &mut state.top] {
            section.channels[1] = section.channels[0];
        }
    }
}

#[inline(always)]
fn has_fixed_width(mode: Mode) -> bool {
    mode.kind.is_band() && mode.is_width_fixed
}

#[inline(always)]
fn sections(mode: Mode) -> usize {
    if mode.is_steep { 2 } else { 1 }
}

/// Returns the number of zeros that the filter has at Nyquist.
#[inline(always)]
fn nyquist_zeros(mode: Mode) -> usize {
    match mode.kind {
        FilterType::Lowpass => 2 * sections(mode),
        FilterType::Bandpass => sections(mode),
        FilterType::Highpass | FilterType::Notch => 0,
    }
}

impl<I: Isa> Design<I> {
    #[inline(always)]
    fn new(setting: &Setting<I>) -> Self {
        Self {
            cutoff: setting.cutoff,
            resonance: Mask::splat(!has_fixed_width(setting.mode)).keep(setting.resonance),
            bandwidth: setting.bandwidth,
            kind: (setting.mode.kind as i32).into(),
            is_steep: Mask::splat(setting.mode.is_steep),
        }
    }

    #[inline(always)]
    fn differs_from(&self, other: &Self) -> bool {
        let same_params =
            self.cutoff.eq(other.cutoff) & self.resonance.eq(other.resonance) & self.bandwidth.eq(other.bandwidth);
        (!same_params | self.has_other_mode(other)).any()
    }

    #[inline(always)]
    fn has_other_mode(&self, other: &Self) -> Mask<I> {
        !self.kind.eq(other.kind) | (self.is_steep ^ other.is_steep)
    }
}

impl<I: Isa> State<I> {
    fn run(&mut self, setting: &Setting<I>, has_top: bool, occupied: Mask<I>, channels: &mut [Block<I>]) {
        let Mode { kind, is_steep, .. } = setting.mode;
        let is_fused = Section::<I>::CAN_FUSE_TWO && kind == FilterType::Lowpass && is_steep;
        if is_fused {
            I::enter(
                #[inline(always)]
                || self.resonant.process_two(&mut self.second, setting.snap, occupied, channels),
            );
        }
        let path = [
            (!is_fused).then_some((&mut self.resonant, kind)),
            (!is_fused && is_steep).then_some((&mut self.second, kind)),
            has_top.then_some((&mut self.top, FilterType::Lowpass)),
        ];
        for (section, kind) in path.into_iter().flatten() {
            I::enter(
                #[inline(always)]
                || section.process(kind, setting.snap, channels),
            );
        }
    }

    fn process_with_fm(&mut self, setting: &Setting<I>, fm: &CutoffFm<I>, has_top: bool, channels: &mut [Block<I>]) {
        for sample in 0..BLOCK {
            let now = I::enter(
                #[inline(always)]
                || setting.at(fm, sample),
            );
            self.redesign(&now);
            self.resonant.step(setting.mode.kind, sample, channels);
            if setting.mode.is_steep {
                self.second.step(setting.mode.kind, sample, channels);
            }
            if has_top {
                self.top.step(FilterType::Lowpass, sample, channels);
            }
        }
        // The sections now hold the last FM sample's coefficients, so force them to be recomputed in the next block.
        self.designed_for.cutoff = Step::ZERO;
    }

    fn redesign(&mut self, setting: &Setting<I>) {
        I::enter(
            #[inline(always)]
            || self.design(setting),
        );
    }

    #[inline(always)]
    fn design(&mut self, setting: &Setting<I>) {
        if let Some(top_octave) = setting.top_octave.filter(|_| nyquist_zeros(setting.mode) > 0) {
            let corner = top_octave.corner(nyquist_zeros(setting.mode), setting.cutoff);
            self.top.target = CutoffTerms::new(corner).with_damping(FLAT.into());
        }
        let corner = CutoffTerms::new(setting.cutoff);
        let damping = exp2(setting.resonance * -RESONANCE_OCTAVES).scale(FLAT);
        if setting.mode.kind.is_band() {
            let angle = if has_fixed_width(setting.mode) {
                setting.bandwidth.half()
            } else {
                setting.cutoff.half().scale(damping)
            };
            let angle = angle.min(MAX_PHASE);
            let width = sin(angle).divided_by::<Width>(cos(angle));
            let damping = width.divided_by::<Unit>(corner.product);
            self.resonant.target = corner.with_width(width, damping);
            self.resonant.target.band_state_limit = BAND_LIMIT.divided_by::<Audio>(damping);
            self.second.target = self.resonant.target;
            return;
        }
        // The damping is at most √2 here, and a low-pass does not use the band output.
        let band_state_limit = if setting.mode.kind == FilterType::Highpass { BAND_LIMIT / 3 * 2 } else { ZERO };
        let second_corner = match setting.top_octave {
            Some(top_octave) if setting.mode.kind == FilterType::Highpass => {
                CutoffTerms::new(top_octave.highpass_corner(setting.cutoff))
            }
            _ => corner,
        };
        // Computing both targets together lets their divisions overlap.
        let targets = [corner.with_damping(damping), second_corner.with_damping(FLAT.into())];
        for (section, target) in
            [&mut self.resonant, &mut self.second].into_iter().zip(&targets).take(sections(setting.mode))
        {
            section.target = *target;
            section.target.band_state_limit = band_state_limit.into();
        }
    }
}

/// Returns the bilinear transform of the analog sections, which is exactly what the filter realises.
#[allow(clippy::float_arithmetic)]
fn response(params: &ResponseParams, frequency: f64) -> Complex64 {
    let half_angle = PI * params.cutoff;
    let s = Complex64::I * (PI * frequency.min(0.499)).tan() / half_angle.tan();
    let damping = SQRT_2 * (-f64::from(RESONANCE_OCTAVES) * params.resonance).exp2();
    let angle = if has_fixed_width(params.mode) { PI * params.bandwidth } else { half_angle * damping };
    let band = angle.min(MAX_ANGLE).tan() / (half_angle.sin() * half_angle.cos());
    let section = |damping: f64| match params.mode.kind {
        FilterType::Lowpass => 1.0 / (s * s + damping * s + 1.0),
        FilterType::Highpass => s * s / (s * s + damping * s + 1.0),
        FilterType::Bandpass => band * s / (s * s + band * s + 1.0),
        FilterType::Notch => (s * s + 1.0) / (s * s + band * s + 1.0),
    };
    [damping, SQRT_2].into_iter().take(sections(params.mode)).map(section).product()
}
