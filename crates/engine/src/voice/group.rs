//! Sixteen voices side by side: sources, filter and amplifier.

use super::knobs::{Knobs, Offsets};
use super::modulators::Modulators;
use super::sources::{self, Lanes, Sources};
use super::{Frame, Gestures};
use crate::patch::table::*;
use octavolt_dsp::blep::REACH;
use octavolt_dsp::filter::{Drive, Ladder, Parametric, Response, Setting};
use octavolt_dsp::fixed::*;
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::{BLOCK, Block, vca};

/// The most that a voice's gain, pan and the host's note volume may come to together, for which
/// the loudest filter output still fits.
const MOST_GAIN: Unit = unit(2.5);

/// The cutoff knob leaps if it moves by more than this, about an octave, within one ramp.
const SMALLEST_LEAP: Unit = unit(0.1);

/// Working memory that all groups share.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Scratch<I> {
    offsets: Offsets<I>,
    sources: sources::Scratch<I>,
    envelope: Block<I>,
    signal: [Block<I>; 2],
}

/// A voice is one lane of every field, and it starts as zeros.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Group<I> {
    pub active: Mask<I>,
    /// Set until the voice's first block is over.
    pub fresh: Mask<I>,
    /// Samples until the voice is first heard.
    pub wait: V<I>,
    /// Its place in the pan spread, from −1 to 1.
    pub place: Unit<V<I>>,
    /// The cutoff in the last block.
    pub cutoff: Volts<V<I>>,
    pub modulators: Modulators<I>,
    sources: Sources<I>,
    drive: Drive<I>,
    parametric: Parametric<I>,
    ladder: Ladder<I>,
    /// One more than the filter model of the last block, and its number of channels.
    filter_model: V<I>,
    channels: V<I>,
    gains: [Unit<V<I>>; 2],
}

// SAFETY: every field, at any depth, is a `V<I>` or an array of them. They all have the same size
// and alignment, so there is no padding, and any bits are valid. Keep it so.
unsafe impl<I: Isa> bytemuck::Pod for Group<I> {}

impl<I: Isa> Group<I> {
    const SOURCE_ROWS: std::ops::Range<usize> = {
        let start = std::mem::offset_of!(Self, sources);
        start / size_of::<V<I>>()..(start + size_of::<Sources<I>>()) / size_of::<V<I>>()
    };

    pub fn rows(&mut self) -> &mut [V<I>] {
        bytemuck::must_cast_slice_mut(std::slice::from_mut(self))
    }

    /// Zeroes a lane for a new voice. The sources are most of it, so they wait for the next block,
    /// which zeroes all the fresh lanes in one pass.
    pub fn clear(&mut self, lane: usize) {
        let (before, rest) = self.rows().split_at_mut(Self::SOURCE_ROWS.start);
        before.iter_mut().chain(&mut rest[Self::SOURCE_ROWS.len()..]).for_each(|row| row[lane] = 0);
        self.fresh[lane] = -1;
    }

    /// Adds one block to `sums`. Returns a bit for each lane whose voice has ended.
    #[inline(always)]
    pub fn render(&mut self, frame: &Frame, scratch: &mut Scratch<I>, sums: &mut [[Wide; BLOCK]; 2]) -> u16 {
        if self.fresh.any() {
            let kept = !self.fresh;
            for row in &mut self.rows()[Self::SOURCE_ROWS] {
                *row &= kept;
            }
        }
        let Scratch { offsets, sources, envelope, signal } = scratch;
        let mut knobs = Knobs::new(frame.controls, offsets);
        let envelope_moves = self.modulators.run(frame, self.fresh, &mut knobs, envelope);

        let modulators = &self.modulators;
        let mut pitch = modulators.pitch + modulators.gestures[Gestures::PITCH];
        if knobs.leaves(Voice::Transpose, ONE / 2) || knobs.leaves(Voice::Tune, ONE / 2) {
            pitch += knobs.interval(Voice::Transpose, TRANSPOSE_SEMITONES) + knobs.interval(Voice::Tune, 1);
        }
        let mut lanes = Lanes { active: self.active, fresh: self.fresh, start: self.wait - REACH as i32, pitch };
        if knobs.is_up(Depth::Pitch) || modulators.vibrato().any() {
            let wheel = knobs.depth(Depth::Wheel, VIBRATO_SEMITONES).scale(modulators.vibrato());
            lanes.pitch +=
                modulators.source(Source::Lfo1).scale(knobs.depth(Depth::Pitch, LFO_PITCH_SEMITONES) + wheel);
        }
        let channels = self.sources.render(frame, &knobs, modulators, &lanes, sources, signal);
        let signal = &mut signal[..channels];

        // Until a voice is heard its controls have no past to ramp from.
        let unheard = self.fresh | self.wait.gt(0);
        if self.wait.any() {
            for block in &mut *signal {
                for (sample, value) in block.iter_mut().enumerate() {
                    *value &= self.wait.lt(sample as i32 + 1);
                }
            }
        }
        self.filter(frame, &knobs, pitch, unheard, signal);
        I::enter(
            #[inline(always)]
            || self.amplify(frame, &knobs, envelope_moves.then_some(envelope), unheard, signal, sums),
        );

        (self.fresh, self.wait) = (0.into(), (self.wait - BLOCK as i32).max(0));
        (self.active & self.modulators.envelopes[0].is_silent() & self.modulators.gate.open.eq(0)).sign_bits()
    }

    #[inline(always)]
    fn filter(&mut self, frame: &Frame, knobs: &Knobs<I>, pitch: Volts<V<I>>, snap: Mask<I>, signal: &mut [Block<I>]) {
        let values = &frame.controls.values;
        let model = values.pick(Filter::Model, FILTER_MODELS);
        if self.has_changed(model, signal.len()) {
            // A filter that comes back must not ring with what it held when it was left.
            (self.parametric, self.ladder) = bytemuck::Zeroable::zeroed();
        }
        let drive = knobs.is_up(Filter::Drive).then_some(knobs.get(Filter::Drive));
        if drive.is_some() || self.drive.is_engaged() {
            I::enter(
                #[inline(always)]
                || self.drive.process(drive, snap, signal),
            );
        }
        if model == FilterModel::Off {
            return;
        }

        let [lowest, highest] = frame.curves.cutoff;
        let mut cutoff = knobs.unclamped(Filter::Cutoff).scale(highest - lowest) + lowest;
        if knobs.leaves(Filter::Env, ONE / 2) {
            cutoff +=
                self.modulators.source(Source::FilterEnv).scale(knobs.interval(Filter::Env, FILTER_ENV_SEMITONES));
        }
        if knobs.is_up(Filter::Keytrack) {
            let interval = (pitch - frame.curves.middle_c).clamp(-12 * ONE, 12 * ONE);
            cutoff += interval.scale(knobs.get(Filter::Keytrack) * MOST_KEYTRACK);
        }
        if knobs.is_up(Depth::Cutoff) {
            cutoff += self
                .modulators
                .source(Source::Lfo1)
                .scale(knobs.get(Depth::Cutoff))
                .scale(LFO_CUTOFF_SEMITONES * ONE / 12);
        }
        self.cutoff = cutoff.clamp(lowest, frame.tables.highest_cutoff);

        let response = values.pick(Filter::Type, RESPONSES);
        let mut setting = Setting {
            response,
            steep: values.is_on(Filter::Slope),
            cutoff: frame.tables.steps.step(self.cutoff),
            resonance: knobs.get(Filter::Resonance),
            bandwidth: None,
        };
        if matches!(response, Response::Lowpass | Response::Highpass) {
            // On its way to a new place the cutoff would set every harmonic that it passes ringing.
            // So a leap of the knob, unlike a sweep or an envelope, lowers the resonance meanwhile.
            let leap = frame.controls.ramp_distance(Filter::Cutoff.into());
            if leap > SMALLEST_LEAP {
                setting.resonance = setting.resonance.scale((ONE - 5 * (leap - SMALLEST_LEAP)).max(ONE / 5));
            }
        } else if values.is_on(Filter::FixedWidth) {
            setting.bandwidth = Some(knobs.through(Filter::Bandwidth, &frame.curves.bandwidth));
        }
        if model == FilterModel::Ladder {
            I::enter(
                #[inline(always)]
                || self.ladder.process(&frame.tables.shared.ladder, &setting, snap, signal),
            );
        } else {
            self.parametric.process(&setting, snap, signal);
        }
    }

    /// Notes the filter model and the number of channels. Returns whether the model is new to a
    /// voice that has been sounding.
    #[inline(always)]
    fn has_changed(&mut self, model: FilterModel, channels: usize) -> bool {
        let sounding = self.active & !self.fresh;
        let (model, channels) = (V::from(model as i32 + 1), V::from(channels as i32));
        if (channels.gt(std::mem::replace(&mut self.channels, channels)) & sounding).any() {
            self.parametric.copy_left_to_right();
            self.ladder.copy_left_to_right();
        }
        ((std::mem::replace(&mut self.filter_model, model) ^ model) & sounding).any()
    }

    /// The gain apart from the envelope and the pan.
    #[inline(always)]
    fn gain(&self, frame: &Frame, knobs: &Knobs<I>) -> Unit<V<I>> {
        let modulators = &self.modulators;
        let is_balanced = frame.controls.values.is_on(Amp::Mode);
        let mut gain = knobs.unclamped(Amp::Level).clamp(if is_balanced { -ONE } else { 0 }, ONE);
        if knobs.is_up(Depth::Amp) {
            // Full depth dips to zero, or in the balanced mode all the way to −1.
            let dip = (V::from(ONE) - modulators.source(Source::Lfo1)).scale(knobs.get(Depth::Amp));
            gain = gain.scale(V::from(ONE) - (dip >> u32::from(!is_balanced)));
        }
        let velocity = modulators.source(Source::Velocity);
        let touch = V::from(ONE).lerp(velocity.scale(velocity), knobs.get(Amp::Velocity));
        gain.scale(touch).scale(modulators.gestures[Gestures::VOLUME]) & self.active
    }

    #[inline(always)]
    fn amplify(
        &mut self,
        frame: &Frame,
        knobs: &Knobs<I>,
        envelope: Option<&Block<I>>,
        snap: Mask<I>,
        signal: &mut [Block<I>],
        sums: &mut [[Wide; BLOCK]; 2],
    ) {
        let pan =
            knobs.signed(Amp::Pan) + self.place.scale(knobs.get(Amp::Spread)) + self.modulators.gestures[Gestures::PAN];
        let (gain, pans) = (self.gain(frame, knobs), vca::pan_gains(pan.clamp(-ONE, ONE)));
        let is_centred = !((pans[0] ^ pans[1]) | (self.gains[0] ^ self.gains[1])).any();
        let mut gains = [Ramp::constant(0); 2];
        for side in 0..2 {
            gains[side] =
                Ramp::follow(&mut self.gains[side], gain.scale(pans[side]).clamp(-MOST_GAIN, MOST_GAIN), snap);
        }
        match envelope {
            Some(envelope) => {
                for block in &mut *signal {
                    vca::shape(block, envelope);
                }
            }
            None => {
                for gain in &mut gains {
                    *gain = gain.scaled(self.modulators.envelopes[0].level);
                }
            }
        }
        let (Some(left), Some(right)) = (signal.first(), signal.last()) else { return };
        let left = vca::mix_down(left, gains[0]);
        let right = if is_centred && signal.len() == 1 { left } else { vca::mix_down(right, gains[1]) };
        for (sums, block) in sums.iter_mut().zip([left, right]) {
            for (sum, sample) in sums.iter_mut().zip(block) {
                *sum += sample;
            }
        }
    }
}
