//! A part's path from the sum of its voices to the bus: the DC blocker and the effects rack.

use crate::bus::{BusInput, Volume};
use crate::clock::Clock;
use crate::controls::Controls;
use crate::shared::SharedSources;
use crate::sums::Sums;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::design::one_pole;
use octavolt_dsp::fixed::*;
use octavolt_dsp::fx::{BUS_LIMIT, ControlValues, EFFECT_COUNT, Rack, Stereo};
use octavolt_dsp::one_pole::OnePole;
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
        let ticks = self.controls.values.choice(ParamId::of_effect_control(control), DIVISIONS);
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
    signal: Stereo,
    volume: Volume,
    /// While the effects are being faded out: the share of them that is left.
    tail_share: Option<Unit>,
    cut_step: Unit,
    /// Whether nothing has been played since All Sound Off.
    is_cut: bool,
}

impl Output {
    pub fn new(rate: f64) -> Self {
        Self {
            traps: Default::default(),
            playing_trap: one_pole(PLAYING_TRAP_HZ, rate),
            ending_trap: one_pole(ENDING_TRAP_HZ, rate),
            cut_trap: one_pole(CUT_TRAP_HZ, rate),
            rack: Rack::new(rate),
            signal: Default::default(),
            volume: Volume::new(),
            tail_share: None,
            cut_step: unit(BLOCK as f64 / (CUT_TIME * rate)),
            is_cut: false,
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

    /// Runs one block through the effects, and returns it for the bus. `voices` is `None` when none is playing.
    #[inline]
    pub fn process(&mut self, voices: Option<&Sums>, controls: &OutputControls) -> BusInput<'_> {
        self.move_tail_share();
        self.run_effects(voices, BLOCK, controls);
        BusInput { signal: &self.signal, volume: self.volume.follow(controls.knob(Master::Volume.into())), fade: None }
    }

    /// Runs the effects' tails on for the first `length` samples of a block, with no voices and no moving control.
    pub fn ring_on(&mut self, length: usize, controls: &OutputControls) -> BusInput<'_> {
        self.run_effects(None, length, controls);
        BusInput { signal: &self.signal, volume: self.volume.hold(), fade: None }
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
                self.signal = Default::default();
                let trap = if self.is_cut { self.cut_trap } else { self.ending_trap };
                self.remove_bias(&Sums::default(), length, trap);
            }
        }
        self.rack.process(controls, self.tail_share.unwrap_or(ONE).max(ZERO), length, &mut self.signal);
    }

    /// Writes the sum of the voices to `signal`, without its DC offset.
    fn remove_bias(&mut self, sums: &Sums, length: usize, coefficient: Fine) {
        let limit = BUS_LIMIT.half().widen();
        let highpass = |trap: &mut OnePole, sum: Wide| trap.highpass(sum.seldom_limited(limit).narrow(), coefficient);
        let ([left, right], [mut left_trap, mut right_trap]) = (&mut self.signal, self.traps);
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
