//! From the sum of the voices to the output: DC trap, effects, volume and limiter.

use crate::clock::Clock;
use crate::controls::Controls;
use crate::patch::table::{DIVISIONS, Master, VOLUME_DB};
use crate::patch::{ParamId, Scope};
use crate::shared::SharedSources;
use octavolt_dsp::block::{BLOCK, share_done};
use octavolt_dsp::curve::Curve;
use octavolt_dsp::design::one_pole;
use octavolt_dsp::fixed::*;
use octavolt_dsp::fx::{BUS_LIMIT, ControlValues, Rack, Stereo};
use octavolt_dsp::limiter::limit;
use octavolt_dsp::one_pole::OnePole;

/// The trap's corner while voices sound: 0.04 dB down at 20 Hz.
const PLAYING_TRAP_HZ: f64 = 2.0;
/// After them, so that the tail soon ends in zeros.
const ENDING_TRAP_HZ: f64 = 25.0;
/// After All Sound Off.
const CUT_TRAP_HZ: f64 = 1000.0;
/// At a volume of 0 dB one oscillator peaks at about −6 dBFS. The voices run 6 dB below that.
const BUS_GAIN: f64 = 2.0;
/// How long All Sound Off takes to fade the effects, in seconds.
const CUT_TIME: f64 = 0.004;

/// The controls after the voices, with the shared sources' modulation.
pub struct OutputControls<'a> {
    pub controls: &'a Controls,
    pub shared: &'a SharedSources,
    pub clock: &'a Clock,
}

impl OutputControls<'_> {
    fn knob(&self, id: ParamId) -> Unit {
        self.shared.knob(self.controls, id, Scope::Effect)
    }
}

impl ControlValues for OutputControls<'_> {
    fn position(&self, control: usize) -> Unit {
        self.knob(ParamId::of_effect_control(control))
    }

    fn is_on(&self, control: usize) -> bool {
        self.controls.values.is_on(ParamId::of_effect_control(control))
    }

    fn note_length(&self, control: usize) -> Option<usize> {
        let ticks = self.controls.values.pick(ParamId::of_effect_control(control), DIVISIONS);
        (ticks > 0).then(|| self.clock.samples_in(ticks))
    }
}

pub struct Output {
    traps: [OnePole; 2],
    playing_trap: Fine,
    ending_trap: Fine,
    cut_trap: Fine,
    rack: Rack,
    gains: Curve<Unit>,
    gain: Unit,
    /// While the effects are being faded out: the share of them that is left.
    tail_share: Option<Unit>,
    cut_step: Unit,
    /// Whether nothing has been played since All Sound Off.
    is_cut: bool,
}

impl Output {
    pub fn new(rate: f64) -> Self {
        let gain = |x: f64| libm::exp10((VOLUME_DB[0] + x * (VOLUME_DB[1] - VOLUME_DB[0])) / 20.0);
        Self {
            traps: Default::default(),
            playing_trap: one_pole(PLAYING_TRAP_HZ, rate),
            ending_trap: one_pole(ENDING_TRAP_HZ, rate),
            cut_trap: one_pole(CUT_TRAP_HZ, rate),
            rack: Rack::new(rate),
            gains: Curve::new(|x| if x == 0.0 { ZERO } else { unit(BUS_GAIN * gain(x)) }),
            gain: ZERO,
            tail_share: None,
            cut_step: unit(BLOCK as f64 / (CUT_TIME * rate)),
            is_cut: false,
        }
    }

    pub fn is_silent(&self) -> bool {
        self.traps.iter().all(OnePole::is_settled) && self.rack.is_resting()
    }

    pub fn clear(&mut self) {
        self.traps = Default::default();
        self.tail_share = None;
        self.is_cut = false;
        self.rack.clear();
    }

    /// Fades out whatever the effects hold.
    pub fn cut_tails(&mut self) {
        self.tail_share.get_or_insert(ONE);
        self.is_cut = true;
    }

    /// A note has started.
    pub fn wake(&mut self) {
        self.is_cut = false;
    }

    /// Takes the levels without a ramp, for the first block after silence.
    pub fn snap(&mut self, controls: &OutputControls) {
        self.clear();
        self.gain = self.gains.at(controls.knob(Master::Volume.into()));
        self.rack.snap(controls);
    }

    /// `voices` is `None` when there are none. With a `length` short of a block, there must be none.
    pub fn process(
        &mut self,
        voices: Option<&[[Wide; BLOCK]; 2]>,
        length: usize,
        controls: &OutputControls,
        out: &mut [[f32; BLOCK]; 2],
    ) {
        let mut bus = match voices {
            Some(sums) => self.remove_bias(sums, BLOCK, self.playing_trap),
            None => {
                let trap = if self.is_cut { self.cut_trap } else { self.ending_trap };
                self.remove_bias(&[[Wide::ZERO; BLOCK]; 2], length, trap)
            }
        };

        if length == BLOCK {
            // An effect empties itself after a block at zero, so the fade goes on past zero, and long
            // enough for the fading voices to have gone.
            let fade_end = -ONE - self.cut_step * 2;
            self.tail_share = self.tail_share.map(|share| share - self.cut_step).filter(|&share| share > fade_end);
        }
        self.rack.process(controls, self.tail_share.unwrap_or(ONE).max(ZERO), length, &mut bus);

        let gain = self.gains.at(controls.knob(Master::Volume.into()));
        let previous = std::mem::replace(&mut self.gain, gain);
        let gains =
            if previous == gain { [gain; BLOCK] } else { std::array::from_fn(|i| previous.lerp(gain, share_done(i))) };
        let [left, right] = &bus;
        out[0] = deliver(left, &gains);
        let is_mono = bytemuck::bytes_of(left) == bytemuck::bytes_of(right);
        out[1] = if is_mono { out[0] } else { deliver(right, &gains) };
    }

    #[inline(always)]
    fn remove_bias(&mut self, sums: &[[Wide; BLOCK]; 2], length: usize, coefficient: Fine) -> Stereo {
        let limit = BUS_LIMIT.half();
        let mut traps = self.traps;
        let mut bus = [[ZERO; BLOCK]; 2];
        for i in 0..length.min(BLOCK) {
            for side in 0..2 {
                bus[side][i] = traps[side].highpass(sums[side][i].clamp(-limit, limit).narrow(), coefficient);
            }
        }
        self.traps = traps;
        bus
    }
}

/// The volume, the limiter, and the one conversion to the host's floating point.
fn deliver(bus: &[Audio; BLOCK], gains: &[Unit; BLOCK]) -> [f32; BLOCK] {
    let limited: [Audio; BLOCK] = std::array::from_fn(|i| limit(bus[i].widen().scale(gains[i])));
    limited.map(|sample| sample.to_bits() as f32 / ONE.to_bits() as f32)
}
