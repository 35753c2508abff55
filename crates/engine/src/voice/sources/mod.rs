//! A voice's sound sources and their mixer.

mod plan;

use super::Frame;
use super::knobs::Knobs;
use super::modulators::Modulators;
use crate::patch::ParamId;
use crate::patch::table::*;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::{Lfo, LfoWave};
use octavolt_dsp::math::hash;
use octavolt_dsp::noise::Noise;
use octavolt_dsp::osc::{self, Fm, Master, Material, Oscillator, Setting, WaveSources};
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::ring::Ring;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::{BLOCK, Block, filter};
use plan::Plan;

/// The mixer's inputs: the three oscillators, then these.
const SUB: usize = OSCILLATORS;
const NOISE: usize = SUB + 1;
const RING: usize = NOISE + 1;
const LEVELS: [ParamId; RING + 1] =
    [Osc::Level.of(0), Osc::Level.of(1), Osc::Level.of(2), Mixer::Sub.of(0), Mixer::Noise.of(0), Mixer::Ring.of(0)];
/// The mixer takes 12 dB off, which is the filter's headroom for resonance.
const HEADROOM_BITS: u32 = 2;
/// Full drift is 20 cents.
const MOST_DRIFT: Volts = unit(20.0 / 1200.0);

/// What the sources need to know of their voices.
#[derive(Clone, Copy)]
pub struct Lanes<I> {
    pub active: Mask<I>,
    pub fresh: Mask<I>,
    /// For a fresh lane, the sample at which its note starts.
    pub start: V<I>,
    /// The pitch before each oscillator's own controls.
    pub pitch: Volts<V<I>>,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Scratch<I> {
    oscillator: osc::Scratch<I>,
    master: Master<I>,
    /// The mid and side signal of each input of the mixer.
    signals: [[Block<I>; 2]; RING + 1],
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Sources<I> {
    /// The last is the sub oscillator.
    oscillators: [Oscillator<I>; OSCILLATORS + 1],
    noise: Noise<I>,
    ring: Ring<I>,
    levels: [Unit<V<I>>; RING + 1],
    drifts: [Lfo<I>; OSCILLATORS],
    /// Each oscillator's last block, for FM that goes round in a circle.
    delayed: [Block<I>; OSCILLATORS],
}

impl<I: Isa> Sources<I> {
    /// Mixes one block into `out`. Returns the number of channels that it has.
    #[inline(always)]
    pub fn render(
        &mut self,
        frame: &Frame,
        knobs: &Knobs<I>,
        modulators: &Modulators<I>,
        lanes: &Lanes<I>,
        scratch: &mut Scratch<I>,
        out: &mut [Block<I>; 2],
    ) -> usize {
        let (values, tables) = (&frame.controls.values, frame.tables);
        let plan = self.plan(frame, knobs);
        if lanes.fresh.any() {
            I::enter(
                #[inline(always)]
                || self.start(frame, knobs, modulators, lanes),
            );
        }
        if plan.needed[NOISE] {
            let (pink, out) = (values.is_on(Mixer::NoiseColor), &mut scratch.signals[NOISE][0]);
            I::enter(
                #[inline(always)]
                || self.noise.render(&frame.curves.noise, pink, out),
            );
        }
        for drift in &mut self.drifts {
            drift.advance(frame.curves.drift.into());
        }

        let has_follower = (0..OSCILLATORS).any(|n| plan.needed[n] && plan.synced[n]);
        let mut done = [false, false, false, false, true];
        let mut is_delayed = [false; OSCILLATORS];
        for n in plan.order().into_iter().chain([SUB]) {
            let is_master = n == 0 && has_follower;
            if plan.needed[n] || is_master {
                let setting = self.setting(frame, knobs, modulators, lanes, n);
                let (before, rest) = scratch.signals.split_at_mut(n);
                let Some((own, after)) = rest.split_first_mut() else { continue };
                let fm = plan.modulators.get(n).copied().flatten().map(
                    #[inline(always)]
                    |source| {
                        let source = match source {
                            _ if !done[source] => {
                                is_delayed[source] = true;
                                &self.delayed[source]
                            }
                            _ if source < n => &before[source][0],
                            _ => &after[source - n - 1][0],
                        };
                        Fm { mode: values.pick(Osc::FmMode.of(n), FM_MODES), amount: knobs.get(Osc::Fm.of(n)), source }
                    },
                );
                let sync = match n {
                    0 if is_master => osc::Sync::Leads(&mut scratch.master),
                    1..OSCILLATORS if plan.synced[n] => osc::Sync::Follows(&scratch.master),
                    _ => osc::Sync::Free,
                };
                let (oscillator, out) = (&mut self.oscillators[n], plan.needed[n].then_some(own));
                I::enter(
                    #[inline(always)]
                    || oscillator.render(tables, &setting, fm, sync, &mut scratch.oscillator, out),
                );
            }
            done[n] = true;
        }
        for n in (0..OSCILLATORS).filter(|&n| is_delayed[n]) {
            self.delayed[n] = scratch.signals[n][0];
        }
        if let ([[first, _], [second, _], .., [out, _]], true) = (&mut scratch.signals, plan.needed[RING]) {
            I::enter(
                #[inline(always)]
                || self.ring.render([first, second], tables.voice_trap, out),
            );
        }
        I::enter(
            #[inline(always)]
            || self.mix(frame, knobs, lanes.fresh, &plan, &scratch.signals, out),
        )
    }

    #[inline(always)]
    fn start(&mut self, frame: &Frame, knobs: &Knobs<I>, modulators: &Modulators<I>, lanes: &Lanes<I>) {
        self.noise.state = lanes.fresh.select(hash(!modulators.seed), self.noise.state);
        for n in 0..=SUB {
            let seed = hash(modulators.seed.wrapping_add(n as i32 + 1));
            if let Some(drift) = self.drifts.get_mut(n) {
                *drift = Lfo {
                    phase: lanes.fresh.select(hash(seed), drift.phase),
                    cycle: lanes.fresh.select(seed, drift.cycle),
                };
            }
            let is_free = n != SUB && frame.controls.values.is_on(Osc::Phase.of(n));
            let setting = self.setting(frame, knobs, modulators, lanes, n);
            self.oscillators[n].start(frame.tables, &setting, is_free.then_some(seed));
        }
    }

    #[inline(always)]
    fn setting<'a>(
        &self,
        frame: &Frame<'a>,
        knobs: &Knobs<I>,
        modulators: &Modulators<I>,
        lanes: &Lanes<I>,
        n: usize,
    ) -> Setting<'a, I> {
        let values = &frame.controls.values;
        // The sub oscillator takes its pitch from Osc 1.
        let own = n % OSCILLATORS;
        let mut volts =
            lanes.pitch + knobs.interval(Osc::Coarse.of(own), COARSE_SEMITONES) + knobs.interval(Osc::Fine.of(own), 1);
        if knobs.is_up(Voice::Drift) {
            volts += self.drifts[own].value(LfoWave::SmoothRandom).scale(knobs.get(Voice::Drift)).scale(MOST_DRIFT);
        }
        let mut setting = Setting::plain(lanes.active, lanes.fresh, lanes.start, volts);
        if n == SUB {
            setting.wave = values.pick(Mixer::SubWave, WAVES);
            setting.volts += (values.get(Mixer::SubOctave) - 2) * ONE;
            return setting;
        }
        setting.model = values.get(Osc::Model.of(n)) as usize;
        setting.wave = values.pick(Osc::Wave.of(n), WAVES);
        (setting.shape, setting.color) = (knobs.get(Osc::Shape.of(n)), knobs.get(Osc::Color.of(n)));
        if setting.info().material != Material::None {
            let (table, assets) = (values.get(Osc::Table.of(n)), frame.assets);
            setting.sources = WaveSources {
                wavetable: assets.wavetables[n]
                    .as_ref()
                    .filter(|_| table == USER_TABLE)
                    .and_then(|wave| wave.wavetable()),
                factory_table: table as usize,
                recording: assets.samples[n].as_ref().and_then(|wave| wave.recording()),
                root: values.get(Osc::Root.of(n)) as usize,
                is_looped: values.is_on(Osc::Loop.of(n)),
            };
        }
        if setting.wave == osc::Wave::Pulse {
            let depth = (knobs.get(Osc::WidthMod.of(n)) + knobs.get(Depth::Width)).min(ONE) >> 1;
            let position =
                (knobs.unclamped(Osc::Width.of(n)) + modulators.source(Source::Lfo1).scale(depth)).clamp(0, ONE);
            setting.width += (position - ONE / 2).scale(const { unit((WIDTH_PERCENT[1] - WIDTH_PERCENT[0]) / 100.0) });
        }
        setting.copies = values.get(Osc::Unison.of(n)) as usize + 1;
        if setting.copies > 1 {
            (setting.detune, setting.spread) =
                (knobs.depth(Osc::Detune.of(n), DETUNE_SEMITONES), knobs.get(Osc::Spread.of(n)));
        }
        setting
    }

    #[inline(always)]
    fn mix(
        &mut self,
        frame: &Frame,
        knobs: &Knobs<I>,
        fresh: Mask<I>,
        plan: &Plan,
        signals: &[[Block<I>; 2]; RING + 1],
        out: &mut [Block<I>; 2],
    ) -> usize {
        // The mid and side signals first, and then left and right in their place.
        let mut is_filled = [false; 2];
        for n in (0..=RING).filter(|&n| plan.heard[n]) {
            let mut level = knobs.get(LEVELS[n]);
            if let Some(oscillator) = self.oscillators.get(n) {
                level = level.scale(oscillator.audibility());
            }
            let level = Ramp::follow(&mut self.levels[n], level, fresh);
            let is_wide =
                n < OSCILLATORS && frame.controls.values.get(Osc::Unison.of(n)) > 0 && knobs.is_up(Osc::Spread.of(n));
            for channel in 0..1 + usize::from(is_wide) {
                let (input, sums) = (&signals[n][channel], &mut out[channel]);
                match (std::mem::replace(&mut is_filled[channel], true), level.is_moving()) {
                    (false, false) => add::<I, false>(input, Ramp::constant(level.value()), sums),
                    (false, true) => add::<I, false>(input, level, sums),
                    (true, false) => add::<I, true>(input, Ramp::constant(level.value()), sums),
                    (true, true) => add::<I, true>(input, level, sums),
                }
            }
        }
        let [left, right] = out;
        match is_filled {
            [false, _] => *left = [V::ZERO; BLOCK],
            [true, false] => {
                for sample in left {
                    *sample = sample.clamp(-filter::INPUT_LIMIT, filter::INPUT_LIMIT);
                }
            }
            [true, true] => {
                for (mid, side) in left.iter_mut().zip(right) {
                    let (left, right) = (*mid + *side, *mid - *side);
                    *mid = left.clamp(-filter::INPUT_LIMIT, filter::INPUT_LIMIT);
                    *side = right.clamp(-filter::INPUT_LIMIT, filter::INPUT_LIMIT);
                }
            }
        }
        1 + usize::from(is_filled[1])
    }
}

/// Adds one input of the mixer to `sums`, or without `KEEPS`, replaces them with it.
#[inline(always)]
fn add<I: Isa, const KEEPS: bool>(input: &Block<I>, mut level: Ramp<I>, sums: &mut Block<I>) {
    for (sum, sample) in sums.iter_mut().zip(input) {
        let scaled = sample.mul_shift(level.next(), UNIT_BITS + HEADROOM_BITS);
        *sum = if KEEPS { *sum + scaled } else { scaled };
    }
}
