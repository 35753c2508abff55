//! From the sum of the voices to the output: DC trap, effects, volume and limiter.

use crate::clock::Clock;
use crate::controls::Controls;
use crate::shared::SharedSources;
use crate::sums::Sums;
use crate::volume::{Gains, Volume};
use octavolt_dsp::block::{BLOCK, peak, share_done};
use octavolt_dsp::design::one_pole;
use octavolt_dsp::fixed::*;
use octavolt_dsp::fx::{BUS_LIMIT, ControlValues, EFFECT_COUNT, Rack, Stereo};
use octavolt_dsp::limiter::limit;
use octavolt_dsp::one_pole::OnePole;
use octavolt_dsp::widest::Widest;
use octavolt_patch::table::{DIVISIONS, Master};
use octavolt_patch::{ParamId, Scope};

/// The trap's corner while voices sound: 0.04 dB down at 20 Hz.
const PLAYING_TRAP_HZ: f64 = 2.0;
/// After them, so that the tail soon ends in zeros.
const ENDING_TRAP_HZ: f64 = 25.0;
/// After All Sound Off.
const CUT_TRAP_HZ: f64 = 1000.0;
/// How long All Sound Off takes to fade the effects, in seconds.
const CUT_TIME: f64 = 0.004;

/// One block of the left and the right channel, before the limiter.
pub type Unlimited = [[Wide; BLOCK]; 2];

/// The controls after the voices, with the shared sources' modulation.
pub struct OutputControls<'a> {
    pub controls: &'a Controls,
    pub shared: &'a SharedSources,
    pub clock: &'a Clock,
    pub blend: Option<Blend<'a>>,
}

/// The controls from before a switch. The effects play only once, so their controls crossfade instead.
#[derive(Clone, Copy)]
pub struct Blend<'a> {
    pub controls: &'a Controls,
    pub shared: &'a SharedSources,
    pub share: Unit,
}

impl OutputControls<'_> {
    #[inline(always)]
    fn knob(&self, id: ParamId) -> Unit {
        if self.blend.is_none() && !self.controls.is_routed_to(id) {
            self.controls.position(id)
        } else {
            self.moving_knob(id)
        }
    }

    fn moving_knob(&self, id: ParamId) -> Unit {
        let position = self.shared.knob(self.controls, id, Scope::Effect);
        self.blend.map_or(position, |old| position.lerp(old.shared.knob(old.controls, id, Scope::Effect), old.share))
    }
}

impl ControlValues for OutputControls<'_> {
    #[inline(always)]
    fn position(&self, control: usize) -> Unit {
        self.knob(ParamId::of_effect_control(control))
    }

    #[inline(always)]
    fn choice(&self, control: usize) -> usize {
        self.controls.values.get(ParamId::of_effect_control(control)) as usize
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
    /// The block on its way through them.
    bus: Stereo,
    volume: Volume,
    /// While the effects are being faded out: the share of them that is left.
    tail_share: Option<Unit>,
    cut_step: Unit,
    /// Whether nothing has been played since All Sound Off.
    is_cut: bool,
    widest: Widest,
}

impl Output {
    pub fn new(rate: f64) -> Self {
        Self {
            traps: Default::default(),
            playing_trap: one_pole(PLAYING_TRAP_HZ, rate),
            ending_trap: one_pole(ENDING_TRAP_HZ, rate),
            cut_trap: one_pole(CUT_TRAP_HZ, rate),
            rack: Rack::new(rate),
            bus: Default::default(),
            volume: Volume::new(),
            tail_share: None,
            cut_step: unit(BLOCK as f64 / (CUT_TIME * rate)),
            is_cut: false,
            widest: Widest::default(),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.traps.iter().all(OnePole::is_settled) && self.rack.is_resting()
    }

    pub fn readings(&self) -> [Unit; EFFECT_COUNT] {
        self.rack.readings()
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
        self.volume.snap(controls.knob(Master::Volume.into()));
        self.rack.snap(controls);
    }

    /// `voices` is `None` when there are none. `old_sound` joins this one before the limiter.
    pub fn process(
        &mut self,
        voices: Option<&Sums>,
        old_sound: Option<&Unlimited>,
        controls: &OutputControls,
        out: &mut [[f32; BLOCK]; 2],
    ) {
        self.move_tail_share();
        self.run_effects(voices, BLOCK, controls);
        let volume = self.volume.follow(controls.knob(Master::Volume.into()));
        if let Some(old_sound) = old_sound {
            for ((out, bus), old) in out.iter_mut().zip(&self.bus).zip(old_sound) {
                *out = deliver(|i| bus[i].widen().scale(volume.at(i)) + old[i]);
            }
            return;
        }
        self.widest.run(
            #[inline(always)]
            || deliver_alone(&self.bus, volume, out),
        );
    }

    /// The first `length` samples of a block without voices, in which no control moves.
    pub fn ring_on(&mut self, length: usize, controls: &OutputControls, out: &mut [[f32; BLOCK]; 2]) {
        self.run_effects(None, length, controls);
        *out = self.bus.map(|bus| deliver(|i| bus[i].widen().scale(self.volume.gain())));
    }

    /// One block of a sound that is leaving, given its share at the block's start and end.
    pub fn fade_out(&mut self, voices: Option<&Sums>, [from, to]: [Unit; 2], controls: &OutputControls) -> Unlimited {
        self.move_tail_share();
        self.run_effects(voices, BLOCK, controls);
        let volume = self.volume.follow(controls.knob(Master::Volume.into()));
        self.bus
            .map(|bus| std::array::from_fn(|i| bus[i].widen().scale(volume.at(i)).scale(from.lerp(to, share_done(i)))))
    }

    fn move_tail_share(&mut self) {
        // An effect empties itself after a block at zero, so the fade goes on past zero, and long
        // enough for the fading voices to have gone.
        let fade_end = -ONE - self.cut_step * 2;
        self.tail_share = self.tail_share.map(|share| share - self.cut_step).filter(|&share| share > fade_end);
    }

    fn run_effects(&mut self, voices: Option<&Sums>, length: usize, controls: &OutputControls) {
        match voices {
            Some(sums) => self.remove_bias(sums, BLOCK, self.playing_trap),
            None => {
                self.bus = Default::default();
                let trap = if self.is_cut { self.cut_trap } else { self.ending_trap };
                self.remove_bias(&Sums::default(), length, trap);
            }
        }
        self.rack.process(controls, self.tail_share.unwrap_or(ONE).max(ZERO), length, &mut self.bus);
    }

    /// Fills the bus.
    fn remove_bias(&mut self, sums: &Sums, length: usize, coefficient: Fine) {
        let limit = BUS_LIMIT.half().widen();
        let highpass = |trap: &mut OnePole, sum: Wide| trap.highpass(sum.seldom_limited(limit).narrow(), coefficient);
        let ([left, right], [mut left_trap, mut right_trap]) = (&mut self.bus, self.traps);
        let samples = 0..length.min(BLOCK);
        let (is_mono, sums) = (sums.is_mono(), sums.sides());
        if is_mono && left_trap == right_trap {
            for i in samples {
                left[i] = highpass(&mut left_trap, sums[0][i]);
                right[i] = left[i];
            }
            right_trap = left_trap;
        } else {
            // In one loop, each side works while the other waits for its product.
            for i in samples {
                left[i] = highpass(&mut left_trap, sums[0][i]);
                right[i] = highpass(&mut right_trap, sums[1][i]);
            }
        }
        self.traps = [left_trap, right_trap];
    }
}

/// The limiter leaves all below full scale as it is, so most blocks need not pass it.
#[inline(always)]
fn deliver_alone(bus: &Stereo, volume: Gains, out: &mut [[f32; BLOCK]; 2]) {
    if peak(bus.as_flattened()).widen().scale(volume.highest()) >= ONE.widen() {
        *out = bus.map(|side| deliver(|i| side[i].widen().scale(volume.at(i))));
    } else if let Some(gain) = volume.constant() {
        for (out, sample) in out.as_flattened_mut().iter_mut().zip(bus.as_flattened()) {
            *out = to_float(sample.scale(gain));
        }
    } else {
        let ([left_out, right_out], [left, right]) = (out, bus);
        for i in 0..BLOCK {
            left_out[i] = to_float(left[i].scale(volume.at(i)));
            right_out[i] = to_float(right[i].scale(volume.at(i)));
        }
    }
}

#[inline(always)]
fn deliver(sample_at: impl Fn(usize) -> Wide) -> [f32; BLOCK] {
    let limited: [Audio; BLOCK] = std::array::from_fn(|i| limit(sample_at(i)));
    limited.map(to_float)
}

/// The one conversion to the host's floating point.
#[inline(always)]
fn to_float(sample: Audio) -> f32 {
    sample.to_bits() as f32 / ONE.to_bits() as f32
}
