//! The effects chain takes the sum of a part's voices through a DC blocker and the effects rack to the bus.

use crate::bus::{BusInput, Volume};
use crate::clock::Clock;
use crate::controls::Controls;
use crate::global_modulators::GlobalModulators;
use crate::voice_sum::VoiceSum;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::design::one_pole;
use octavolt_dsp::fixed::*;
use octavolt_dsp::fx::{ControlValues, EFFECT_COUNT, Rack, SIGNAL_LIMIT, Stereo};
use octavolt_dsp::one_pole::OnePole;
use octavolt_patch::table::{DIVISIONS, Master};
use octavolt_patch::{ParamId, Scope};

/// The DC blocker's cutoff while voices sound: 0.04 dB down at 20 Hz.
const DC_PLAYING_HZ: f64 = 2.0;
/// The cutoff after the last voice, which is higher so that the tail soon ends in zeros.
const DC_TAIL_HZ: f64 = 25.0;
/// The cutoff after All Sound Off.
const DC_CUT_HZ: f64 = 1000.0;
/// The time in which All Sound Off fades out the effects.
const CUT_SECONDS: f64 = 0.004;

/// The parameters of the effects and the volume, with the modulation from global sources.
pub struct EffectControls<'a> {
    pub controls: &'a Controls,
    pub global: &'a GlobalModulators,
    pub clock: &'a Clock,
    pub outgoing: Option<OutgoingControls<'a>>,
}

/// The controls from before a discrete change. The effects run only once, so their parameters are crossfaded instead.
#[derive(Clone, Copy)]
pub struct OutgoingControls<'a> {
    pub controls: &'a Controls,
    pub global: &'a GlobalModulators,
    pub weight: Unit,
}

impl EffectControls<'_> {
    #[inline(always)]
    fn value(&self, id: ParamId) -> Unit {
        if self.outgoing.is_none() && !self.controls.is_routed_to(id) {
            self.controls.base_value(id)
        } else {
            self.modulated(id)
        }
    }

    fn modulated(&self, id: ParamId) -> Unit {
        let value = self.global.modulated(self.controls, id, Scope::Effect);
        self.outgoing.map_or(value, |old| value.lerp(old.global.modulated(old.controls, id, Scope::Effect), old.weight))
    }
}

impl ControlValues for EffectControls<'_> {
    #[inline(always)]
    fn normalized(&self, control: usize) -> Unit {
        self.value(ParamId::of_effect_control(control))
    }

    #[inline(always)]
    fn choice(&self, control: usize) -> usize {
        self.controls.values.get(ParamId::of_effect_control(control)) as usize
    }

    fn note_length(&self, control: usize) -> Option<usize> {
        let ticks = self.controls.values.choice(ParamId::of_effect_control(control), DIVISIONS);
        (ticks > 0).then(|| self.clock.samples_in(ticks))
    }
}

pub struct EffectsChain {
    dc_blockers: [OnePole; 2],
    dc_playing: Fine,
    dc_tail: Fine,
    dc_cut: Fine,
    rack: Rack,
    /// The block that is being processed.
    signal: Stereo,
    volume: Volume,
    /// The gain of the effect tails while they are being faded out.
    tail_gain: Option<Unit>,
    cut_step: Unit,
    /// Whether no note has started since All Sound Off.
    is_cut: bool,
}

impl EffectsChain {
    pub fn new(rate: f64) -> Self {
        Self {
            dc_blockers: Default::default(),
            dc_playing: one_pole(DC_PLAYING_HZ, rate),
            dc_tail: one_pole(DC_TAIL_HZ, rate),
            dc_cut: one_pole(DC_CUT_HZ, rate),
            rack: Rack::new(rate),
            signal: Default::default(),
            volume: Volume::new(),
            tail_gain: None,
            cut_step: unit(BLOCK as f64 / (CUT_SECONDS * rate)),
            is_cut: false,
        }
    }

    pub fn is_silent(&self) -> bool {
        self.dc_blockers.iter().all(OnePole::is_settled) && self.rack.is_idle()
    }

    pub fn meters(&self) -> [Unit; EFFECT_COUNT] {
        self.rack.meters()
    }

    pub fn clear(&mut self) {
        self.dc_blockers = Default::default();
        self.tail_gain = None;
        self.is_cut = false;
        self.rack.clear();
    }

    /// Starts to fade out the effect tails.
    pub fn cut_tails(&mut self) {
        self.tail_gain.get_or_insert(ONE);
        self.is_cut = true;
    }

    pub fn note_started(&mut self) {
        self.is_cut = false;
    }

    /// Sets the levels without a ramp, for the first block after silence.
    pub fn snap(&mut self, controls: &EffectControls) {
        self.clear();
        self.volume.snap(controls.value(Master::Volume.into()));
        self.rack.snap(controls);
    }

    /// Runs one block through the effects, and returns it for the bus. `voices` is `None` when none is playing.
    #[inline]
    pub fn process(&mut self, voices: Option<&VoiceSum>, controls: &EffectControls) -> BusInput<'_> {
        self.advance_tail_gain();
        self.run_effects(voices, BLOCK, controls);
        let volume = self.volume.advance(controls.value(Master::Volume.into()));
        BusInput { signal: &self.signal, volume, fade: None }
    }

    /// Renders only the effect tails for the first `length` samples of a block, with all controls constant.
    pub fn process_tail(&mut self, length: usize, controls: &EffectControls) -> BusInput<'_> {
        self.run_effects(None, length, controls);
        BusInput { signal: &self.signal, volume: self.volume.hold(), fade: None }
    }

    fn advance_tail_gain(&mut self) {
        // An effect clears its state after a block at zero gain. The fade therefore continues past zero, for long
        // enough that the fading voices have ended too.
        let fade_end = -ONE - self.cut_step * 2;
        self.tail_gain = self.tail_gain.map(|gain| gain - self.cut_step).filter(|&gain| gain > fade_end);
    }

    fn run_effects(&mut self, voices: Option<&VoiceSum>, length: usize, controls: &EffectControls) {
        match voices {
            Some(voices) => self.remove_dc(voices, BLOCK, self.dc_playing),
            None => {
                self.signal = Default::default();
                let coefficient = if self.is_cut { self.dc_cut } else { self.dc_tail };
                self.remove_dc(&VoiceSum::default(), length, coefficient);
            }
        }
        self.rack.process(controls, self.tail_gain.unwrap_or(ONE).max(ZERO), length, &mut self.signal);
    }

    /// Writes the sum of the voices to `signal`, without its DC offset.
    fn remove_dc(&mut self, voices: &VoiceSum, length: usize, coefficient: Fine) {
        let limit = SIGNAL_LIMIT.half().widen();
        let highpass = |pole: &mut OnePole, sum: Wide| pole.highpass(sum.clamp_unlikely(limit).narrow(), coefficient);
        let ([left, right], [mut left_blocker, mut right_blocker]) = (&mut self.signal, self.dc_blockers);
        let samples = 0..length.min(BLOCK);
        let (is_mono, voices) = (voices.is_mono(), voices.channels());
        if is_mono && left_blocker == right_blocker {
            for i in samples {
                left[i] = highpass(&mut left_blocker, voices[0][i]);
                right[i] = left[i];
            }
            right_blocker = left_blocker;
        } else {
            // One loop interleaves the channels, which hides the latency of each one's multiplication.
            for i in samples {
                left[i] = highpass(&mut left_blocker, voices[0][i]);
                right[i] = highpass(&mut right_blocker, voices[1][i]);
            }
        }
        self.dc_blockers = [left_blocker, right_blocker];
    }
}
