//! From the sum of the voices to the output: DC trap, chorus, delay, reverb, volume and limiter.

use super::clock::Clock;
use crate::patch::table::{Chorus, DIVISIONS, Delay, Master, Reverb, VOLUME_DB};
use crate::patch::{ParamId, Values};
use octavolt_dsp::BLOCK;
use octavolt_dsp::filter::OnePole;
use octavolt_dsp::fixed::*;
use octavolt_dsp::fx::{self, BUS_LIMIT, DelaySetting, ReverbSetting, Slot, Stereo, across_block};
use octavolt_dsp::limiter::limit;
use octavolt_dsp::tables::{Curve, one_pole};

/// The trap's corner in hertz: while voices sound (0.04 dB down at 20 Hz); after them, so that
/// the tail soon ends in zeros; and after All Sound Off.
const TRAP_HZ: [f64; 3] = [2.0, 25.0, 1000.0];
/// At a volume of 0 dB one oscillator peaks at about −6 dBFS. The voices run 6 dB below that.
const BUS_GAIN: f64 = 2.0;
/// How long All Sound Off takes to fade the effects, in seconds.
const HUSH_TIME: f64 = 0.004;

pub struct Output {
    traps: [OnePole; 2],
    trap_coefficients: [Fine; 3],
    chorus: Slot<fx::Chorus>,
    delay: Slot<fx::Delay>,
    reverb: Slot<fx::Reverb>,
    gains: Curve,
    gain: Unit,
    /// While the effects are being faded out: the share of them that is left.
    hush: Option<Unit>,
    hush_step: Unit,
    /// Whether nothing has been played since All Sound Off.
    is_hushed: bool,
}

impl Output {
    pub fn new(rate: f64) -> Self {
        let gain = |x: f64| libm::exp10((VOLUME_DB[0] + x * (VOLUME_DB[1] - VOLUME_DB[0])) / 20.0);
        Self {
            traps: Default::default(),
            trap_coefficients: TRAP_HZ.map(|hertz| one_pole(hertz, rate)),
            chorus: Slot::new(fx::Chorus::new(rate)),
            delay: Slot::new(fx::Delay::new(rate)),
            reverb: Slot::new(fx::Reverb::new(rate)),
            gains: Curve::new(|x| if x == 0.0 { 0 } else { unit(BUS_GAIN * gain(x)) }),
            gain: 0,
            hush: None,
            hush_step: unit(BLOCK as f64 / (HUSH_TIME * rate)),
            is_hushed: false,
        }
    }

    pub fn is_silent(&self) -> bool {
        self.traps.iter().all(OnePole::is_settled)
            && self.chorus.is_resting()
            && self.delay.is_resting()
            && self.reverb.is_resting()
    }

    pub fn clear(&mut self) {
        (self.traps, self.hush, self.is_hushed) = (Default::default(), None, false);
        self.chorus.clear();
        self.delay.clear();
        self.reverb.clear();
    }

    /// Fades out whatever the effects hold.
    pub fn hush(&mut self) {
        self.hush = self.hush.or(Some(ONE));
        self.is_hushed = true;
    }

    /// A note has started.
    pub fn wake(&mut self) {
        self.is_hushed = false;
    }

    /// Takes the levels without a ramp, for the first block after silence.
    pub fn snap(&mut self, knob: impl Fn(ParamId) -> Unit) {
        self.clear();
        self.gain = self.gains.at(knob(Master::Volume.into()));
        self.chorus.snap(knob(Chorus::Mix.into()));
        self.delay.snap(knob(Delay::Mix.into()));
        self.reverb.snap(knob(Reverb::Mix.into()));
    }

    /// `voices` is `None` when there are none.
    pub fn process(
        &mut self,
        voices: Option<&[[Wide; BLOCK]; 2]>,
        values: &Values,
        knob: impl Fn(ParamId) -> Unit,
        clock: &Clock,
        out: &mut [[f32; BLOCK]; 2],
    ) {
        let coefficient = self.trap_coefficients[if voices.is_some() { 0 } else { 1 + usize::from(self.is_hushed) }];
        let (voices, mut traps) = (voices.unwrap_or(&[[0; BLOCK]; 2]), self.traps);
        let mut bus: Stereo = [[0; BLOCK]; 2];
        for i in 0..BLOCK {
            for side in 0..2 {
                let sum = voices[side][i].clamp(-Wide::from(BUS_LIMIT / 2), Wide::from(BUS_LIMIT / 2));
                bus[side][i] = traps[side].highpass(sum as Audio, coefficient);
            }
        }
        self.traps = traps;
        self.add_effects(values, &knob, clock, &mut bus);

        let gain = self.gains.at(knob(Master::Volume.into()));
        let previous = std::mem::replace(&mut self.gain, gain);
        let gains =
            if previous == gain { [gain; BLOCK] } else { std::array::from_fn(|i| across_block(previous, gain, i)) };
        out[0] = deliver(&bus[0], &gains);
        out[1] = if bus[1] == bus[0] { out[0] } else { deliver(&bus[1], &gains) };
    }

    fn add_effects(&mut self, values: &Values, knob: &impl Fn(ParamId) -> Unit, clock: &Clock, bus: &mut Stereo) {
        // An effect empties itself after a block at zero, so the fade goes on past zero, and long
        // enough for the fading voices to have gone.
        self.hush = self.hush.map(|share| share - self.hush_step).filter(|&share| share > -ONE - 2 * self.hush_step);
        let mix = |id: ParamId| scale(knob(id), self.hush.unwrap_or(ONE).max(0));
        let chorus = || [knob(Chorus::Rate.into()), knob(Chorus::Depth.into())];
        self.chorus.process(mix(Chorus::Mix.into()), chorus, bus);
        let delay = || DelaySetting {
            synced: values.is_on(Delay::Sync).then(|| clock.samples_in(values.pick(Delay::Sync, DIVISIONS))),
            time: knob(Delay::Time.into()),
            feedback: knob(Delay::Feedback.into()),
            low_cut: knob(Delay::LowCut.into()),
            high_cut: knob(Delay::HighCut.into()),
            ping_pong: values.is_on(Delay::PingPong),
        };
        self.delay.process(mix(Delay::Mix.into()), delay, bus);
        let reverb = || ReverbSetting {
            decay: knob(Reverb::Decay.into()),
            size: knob(Reverb::Size.into()),
            damping: knob(Reverb::Damping.into()),
            predelay: knob(Reverb::Predelay.into()),
        };
        self.reverb.process(mix(Reverb::Mix.into()), reverb, bus);
    }
}

/// The volume, the limiter, and the one conversion to the host's floating point.
fn deliver(bus: &[Audio; BLOCK], gains: &[Unit; BLOCK]) -> [f32; BLOCK] {
    let limited: [Audio; BLOCK] =
        std::array::from_fn(|i| limit((Wide::from(bus[i]) * Wide::from(gains[i])) >> UNIT_BITS));
    limited.map(|sample| sample as f32 / ONE as f32)
}
