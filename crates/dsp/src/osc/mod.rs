//! One voltage-controlled oscillator: a model, its unison copies, FM and sync.

mod edges;
mod fm;
mod material;
mod model;
mod models;
mod phase;
mod unison;

pub use fm::{Fm, FmMode};
pub use material::{Recording, WaveSources, Wavetable, halve};
pub use model::{Material, ModelInfo, SyncStyle, Wave};
pub use models::{MODELS, WaveTables};
pub use unison::MOST_COPIES;

use super::Block;
use super::blep::Bus;
use super::dc_trap::VoiceTrap;
use super::fixed::*;
use super::math::{divide, hash, sqrt};
use super::ramp::Ramp;
use super::simd::{Isa, Mask, V};
use super::tables::Tables;
use model::{Memory, Tone};
use phase::{Accumulator, Bend, Phases, Resets, sync_window};

/// What an oscillator is set to for one block.
pub struct Setting<'a, I> {
    /// An index into [`MODELS`].
    pub model: usize,
    pub wave: Wave,
    pub sources: WaveSources<'a>,
    /// The lanes that hold a voice. The others stand still.
    pub active: Mask<I>,
    /// The lanes whose note is new.
    pub fresh: Mask<I>,
    /// For those, the sample at which it starts.
    pub start: V<I>,
    pub volts: Volts<V<I>>,
    pub width: Unit<V<I>>,
    pub shape: Unit<V<I>>,
    pub color: Unit<V<I>>,
    pub copies: usize,
    /// The distance of the outer copies from the pitch.
    pub detune: Volts<V<I>>,
    pub spread: Unit<V<I>>,
}

/// The cycle that a follower is reset by.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Master<I> {
    phases: Phases<I>,
    volts: Volts<V<I>>,
}

pub enum Sync<'a, I> {
    Free,
    /// Writes its cycle here for its followers.
    Leads(&'a mut Master<I>),
    Follows(&'a Master<I>),
}

/// Working memory that all oscillators share.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Scratch<I> {
    bend: Block<I>,
    phases: Phases<I>,
    master: Phases<I>,
    resets: Resets<I>,
    window: Block<I>,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct UnisonCopy<I> {
    accumulator: Accumulator<I>,
    /// How far this copy's own master, detuned with it, is ahead of the real one.
    master_lead: Phase<V<I>>,
    memory: Memory<I>,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Oscillator<I> {
    /// One for each [`Side`].
    buses: [Bus<I>; 3],
    copies: [UnisonCopy<I>; MOST_COPIES],
    /// The cycle without detune, for followers.
    clock: Accumulator<I>,
    modulator: fm::Modulator<I>,
    traps: [VoiceTrap<I>; 2],
    /// One more than the model that the memories belong to.
    model: V<I>,
    width: Unit<V<I>>,
    /// The gains of a unison's mid and side signals.
    gains: [Unit<V<I>>; 2],
}

impl<I: Isa> Setting<'_, I> {
    /// One copy of the first model, with every control in the middle.
    #[inline(always)]
    pub fn plain(active: Mask<I>, fresh: Mask<I>, start: V<I>, volts: Volts<V<I>>) -> Self {
        let (half, zero) = (V::from(ONE / 2), V::from(0));
        let (wave, sources) = (Wave::Saw, WaveSources::default());
        Self {
            model: 0,
            wave,
            sources,
            active,
            fresh,
            start,
            volts,
            width: half,
            shape: half,
            color: half,
            copies: 1,
            detune: zero,
            spread: zero,
        }
    }

    pub fn info(&self) -> &'static ModelInfo {
        MODELS.get(self.model).unwrap_or(&MODELS[0])
    }

    #[inline(always)]
    fn step(&self, tables: &Tables, volts: Volts<V<I>>) -> Step<V<I>> {
        let least_bit = ONE >> self.info().pitch_bits;
        tables.steps.step((volts + least_bit / 2) & -least_bit) & self.active
    }
}

impl<I: Isa> Oscillator<I> {
    #[inline(always)]
    pub fn is_modulated(&self) -> bool {
        self.modulator.is_active()
    }

    /// A gain that falls to zero as the pitch nears half the sample rate, where it would stick.
    #[inline(always)]
    pub fn audibility(&self) -> Unit<V<I>> {
        let room =
            (V::from(const { step(0.495) }) - self.copies[0].accumulator.step).clamp(0, const { step(1.0 / 32.0) });
        room >> (32 - 5 - UNIT_BITS)
    }

    /// Sets the fresh lanes' phases for the start of their note: the same for every note, or at
    /// random from `seed`.
    #[inline(always)]
    pub fn start(&mut self, tables: &Tables, setting: &Setting<I>, seed: Option<V<I>>) {
        let step = setting.step(tables, setting.volts);
        for (index, copy) in self.copies.iter_mut().enumerate() {
            let phase = match seed {
                Some(seed) => hash(seed.wrapping_add(index as i32)),
                None => unison::start_phase(index, setting.copies).into(),
            };
            copy.accumulator.start(setting.fresh, phase, setting.start, step);
            if index == 0 {
                self.clock.start(setting.fresh, phase, setting.start, step);
            }
        }
    }

    /// Renders one block into `out`, if there is one: the mid signal and, for a unison, the side
    /// signal. A silent master needs none.
    #[inline(always)]
    pub fn render(
        &mut self,
        tables: &Tables,
        setting: &Setting<I>,
        fm: Option<Fm<I>>,
        sync: Sync<I>,
        scratch: &mut Scratch<I>,
        out: Option<&mut [Block<I>; 2]>,
    ) {
        let bend = match &fm {
            Some(fm) => self.modulator.bend(tables, fm, setting.fresh, &mut scratch.bend),
            None => Bend::None,
        };
        let info = setting.info();
        let master = match sync {
            Sync::Leads(clock) => {
                self.clock.run(setting.step(tables, setting.volts), setting.fresh, bend, &mut clock.phases);
                clock.volts = setting.volts;
                None
            }
            Sync::Follows(master) if info.sync != SyncStyle::None => Some(master),
            _ => None,
        };
        let Some(out) = out else { return };

        let (bend, fm) = if info.takes_fm { (bend, fm) } else { (Bend::None, None) };
        let snap = self.adopt_model(setting);
        let width = Ramp::follow(&mut self.width, setting.width, snap);
        for (index, copy) in self.copies.iter_mut().enumerate().take(setting.copies) {
            let (share, side) = unison::place(index, setting.copies);
            let detune = setting.detune.scale(share);
            let step = setting.step(tables, setting.volts + detune);
            copy.accumulator.run(step, setting.fresh, bend, &mut scratch.phases);
            if let Some(master) = master {
                let master_step = copy.detune_master(tables, master, detune, &mut scratch.master);
                scratch.resets.apply(&scratch.master, &mut scratch.phases);
                copy.accumulator.phase = scratch.phases[super::BLOCK];
                if info.sync == SyncStyle::Window {
                    sync_window(&scratch.master, master_step, &mut scratch.window);
                }
            }
            let tone = Tone {
                tables,
                sources: setting.sources,
                phases: &scratch.phases,
                resets: master.and(Some(&scratch.resets)),
                window: master.and((info.sync == SyncStyle::Window).then_some(&scratch.window)),
                is_bent: master.is_some() || fm.is_some(),
                start: setting.start,
                step,
                snap,
                wave: setting.wave,
                width,
                shape: setting.shape,
                color: setting.color,
            };
            models::render(setting.model, &tone, &mut copy.memory, &mut self.buses[side as usize]);
        }
        self.collect(setting, snap, out);
        if info.is_biased || master.is_some() || fm.is_some() {
            for (trap, block) in self.traps.iter_mut().zip(out).take(setting.copies) {
                trap.process(block, tables.voice_trap);
            }
        }
    }

    /// Empties the memories of the lanes that last played another model, and returns those lanes.
    #[inline(always)]
    fn adopt_model(&mut self, setting: &Setting<I>) -> Mask<I> {
        let model = V::from(setting.model as i32 + 1);
        let changed = !std::mem::replace(&mut self.model, model).eq(model);
        if (changed & !setting.fresh & setting.active).any() {
            for value in self.copies.iter_mut().flat_map(|copy| &mut copy.memory) {
                *value &= !changed;
            }
        }
        changed
    }

    /// Takes the block out of the buses. A unison keeps the power of one copy in each channel.
    #[inline(always)]
    fn collect(&mut self, setting: &Setting<I>, snap: Mask<I>, [mid, side]: &mut [Block<I>; 2]) {
        let [centre, left, right] = &mut self.buses;
        if setting.copies == 1 {
            return centre.finish(mid);
        }
        let copies = setting.copies as i32;
        let power = setting.spread.scale(setting.spread) * (copies & !1) + copies * ONE;
        let gain = divide(ONE, sqrt(power), UNIT_BITS);
        let mut mid_gain = Ramp::follow(&mut self.gains[0], gain, snap);
        let mut side_gain = Ramp::follow(&mut self.gains[1], gain.scale(setting.spread), snap);
        for (sample, (mid, side)) in mid.iter_mut().zip(side).enumerate() {
            let (left, right) = (left.take(sample), right.take(sample));
            *mid = (centre.take(sample) + left + right).scale(mid_gain.next());
            *side = (left - right).scale(side_gain.next());
        }
    }
}

impl<I: Isa> UnisonCopy<I> {
    /// Gives the copy a master that is detuned as it is, so that synced copies still beat.
    /// Returns that master's step.
    #[inline(always)]
    fn detune_master(
        &mut self,
        tables: &Tables,
        master: &Master<I>,
        detune: Volts<V<I>>,
        out: &mut Phases<I>,
    ) -> Step<V<I>> {
        let step = tables.steps.step(master.volts + detune);
        let gain = step - tables.steps.step(master.volts);
        out[0] = master.phases[0].wrapping_add(self.master_lead);
        for (out, phase) in out[1..].iter_mut().zip(&master.phases[1..]) {
            self.master_lead = self.master_lead.wrapping_add(gain);
            *out = phase.wrapping_add(self.master_lead);
        }
        step
    }
}
