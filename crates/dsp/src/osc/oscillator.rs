//! One voltage-controlled oscillator: a model, its unison copies, FM and sync.

use super::catalogue;
use super::copy::{SyncMaster, UnisonCopy};
use super::course::Course;
use super::fm::{Fm, Modulator};
use super::material::Material;
use super::model::{SyncStyle, Tone};
use super::models::analog;
use super::phase::{Accumulator, Deviation, Direction, Phases};
use super::setting::Setting;
use super::sync::{Resets, sync_window};
use super::tables::Tables;
use super::unison::{self, MOST_COPIES, Side};
use crate::blep::Bus;
use crate::block::{BLOCK, Block};
use crate::dc_trap::VoiceTrap;
use crate::fixed::*;
use crate::math::{Dividend, hash, sqrt};
use crate::per_voice;
use crate::per_voice::PerVoice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};
use crate::volts::StepCache;

/// An oscillator is silent at this pitch, and fades over the 1/32 of the sample rate below it.
const HIGHEST_HEARD: Step = step(0.495);
const FADES_IN_RATE: usize = 32;
const FADE_SPAN: Step = step(1.0 / FADES_IN_RATE as f64);

pub enum Sync<'a, I> {
    Free,
    /// Writes its cycle here for its followers.
    Leads(&'a mut SyncMaster<I>),
    Follows(&'a SyncMaster<I>),
}

/// What moves a phase other than its pitch.
struct Disturbance<'a, I> {
    deviation: Deviation<'a, I>,
    master: Option<&'a SyncMaster<I>>,
}

per_voice! {
    /// Working memory that all oscillators share.
    pub struct Scratch<I> {
        modulation: super::fm::Scratch<I>,
        phases: PhaseScratch<I>,
    }

    struct PhaseScratch<I> {
        own: Phases<I>,
        master: Phases<I>,
        resets: Resets<I>,
        window: Block<I>,
    }

    pub struct Oscillator<I> {
        buses: [Bus<I>; Side::COUNT],
        copies: [UnisonCopy<I>; MOST_COPIES],
        /// The cycle without detune, for followers.
        clock: Accumulator<I>,
        clock_step: StepCache<I>,
        modulator: Modulator<I>,
        /// For the mid and the side signal.
        traps: [VoiceTrap<I>; 2],
        /// The [`Setting::recipe`] that the copies' states belong to, and their number. Zero for none.
        recipe: V<I>,
        copy_count: V<I>,
        width: Unit<V<I>>,
        /// That of a unison's sum, which the gains take out again.
        power: Unit<V<I>>,
        mid_gain: Unit<V<I>>,
        side_gain: Unit<V<I>>,
    }
}

impl<I: Isa> Oscillator<I> {
    /// The pitch of the last block, without FM.
    #[inline(always)]
    pub fn step(&self) -> Step<V<I>> {
        self.copies[0].accumulator.step
    }

    /// A gain that falls to zero as the pitch nears half the sample rate, where it would stick.
    #[inline(always)]
    pub fn audibility(&self) -> Unit<V<I>> {
        let room = (HIGHEST_HEARD - self.step()).clamp(STANDSTILL, FADE_SPAN);
        room.exact_mul::<FADES_IN_RATE>().to::<Unit>()
    }

    /// Sets the fresh lanes' phases for the start of their note: the same for every note, or at
    /// random from `seed`.
    #[inline(always)]
    pub fn start(&mut self, tables: &Tables, setting: &Setting<I>, seed: Option<V<I>>) {
        let step = setting.step(&tables.steps, &mut self.clock_step, setting.volts);
        for (index, copy) in self.copies.iter_mut().enumerate() {
            let phase = match seed {
                Some(seed) => Phase::from_bits(hash(seed.wrapping_add(index as i32))),
                None => unison::start_phase(index, setting.copies).into(),
            };
            copy.accumulator.start(setting.notes.fresh, phase, step);
            if index == 0 {
                self.clock.start(setting.notes.fresh, phase, step);
            }
        }
        self.copy_count = setting.notes.fresh.select(setting.copies as i32, self.copy_count);
    }

    /// The last block, if [`Self::render`] has kept it.
    #[inline(always)]
    pub fn kept_block(&self) -> &Block<I> {
        self.buses[Side::Centre as usize].block()
    }

    /// Renders one block into `out`, if there is one: the mid signal and, for a unison, the side signal. A silent master
    /// needs none. Returns whether it has kept the block instead, which saves a copy of one that is finished as it is.
    #[inline(always)]
    pub fn render(
        &mut self,
        tables: &Tables,
        setting: &Setting<I>,
        fm: Option<&Fm<I>>,
        sync: Sync<I>,
        scratch: &mut Scratch<I>,
        out: Option<&mut [Block<I>; 2]>,
    ) -> bool {
        let info = setting.info();
        let fresh = setting.notes.fresh;
        let deviation = match fm {
            Some(fm) => self.modulator.run(&tables.fm, fm, fresh, &mut scratch.modulation),
            None => {
                self.modulator = bytemuck::Zeroable::zeroed();
                Deviation::None
            }
        };
        let master = match sync {
            Sync::Leads(master) => {
                self.clock.run(
                    setting.step(&tables.steps, &mut self.clock_step, setting.volts),
                    setting.notes,
                    deviation,
                    &mut master.phases,
                );
                master.volts = setting.volts;
                master.is_bent = Mask::splat(!matches!(deviation, Deviation::None));
                None
            }
            Sync::Follows(master) if info.sync != SyncStyle::None => Some(master),
            _ => None,
        };
        let Some(out) = out else { return false };

        let deviation = if info.takes_fm { deviation } else { Deviation::None };
        let is_uneven = master.is_some() || !matches!(deviation, Deviation::None);
        let snap = self.adopt(setting);
        let last_width = snap.select(setting.width, self.width);
        self.width = setting.width;
        if setting.model == catalogue::ANALOG && !is_uneven && !setting.notes.arrival.any() {
            self.run_on_course(tables, setting, &last_width);
        } else {
            let (disturbance, width) = (Disturbance { deviation, master }, Ramp::between(last_width, setting.width));
            I::enter(
                #[inline(always)]
                || self.run_model(tables, setting, disturbance, snap, width, &mut scratch.phases),
            );
        }
        let needs_trap = info.is_biased || is_uneven;
        if setting.copies > 1 {
            self.collect(setting, snap, out);
        } else if needs_trap {
            out[0] = *self.kept_block();
        }
        if needs_trap {
            let pitch = master.map_or(self.step(), |master| tables.steps.step(master.volts));
            for (trap, block) in self.traps.iter_mut().zip(out).take(setting.copies) {
                trap.process(tables.trap, pitch, setting.notes.onset, block);
            }
        } else {
            self.traps = bytemuck::Zeroable::zeroed();
        }
        setting.copies == 1 && !needs_trap
    }

    /// The commonest sound of all has a short way, which gives the same bits.
    #[inline(always)]
    fn run_on_course(&mut self, tables: &Tables, setting: &Setting<I>, last_width: &Unit<V<I>>) {
        let mut is_untouched = [true; Side::COUNT];
        for (index, copy) in self.copies.iter_mut().enumerate().take(setting.copies) {
            let (detune, side) = setting.place(index);
            let step = setting.step(&tables.steps, &mut copy.step, setting.volts + detune);
            let course = Course::new(copy.accumulator.phase, copy.accumulator.head_for(step, setting.notes));
            copy.accumulator.phase = course.after(BLOCK).phase;
            let is_first = std::mem::take(&mut is_untouched[side as usize]);
            let widths = [last_width, &setting.width];
            let tone = analog::PlainTone { residuals: tables.residuals, is_first, wave: setting.wave, widths };
            tone.render(&tables.models.analog, course, &mut self.buses[side as usize]);
        }
    }

    #[inline(always)]
    fn run_model(
        &mut self,
        tables: &Tables,
        setting: &Setting<I>,
        Disturbance { deviation, master }: Disturbance<I>,
        snap: Mask<I>,
        width: Ramp<Unit<V<I>>>,
        scratch: &mut PhaseScratch<I>,
    ) {
        let is_bent = !matches!(deviation, Deviation::None);
        let is_uneven = master.is_some() || is_bent;
        let has_window = master.is_some() && setting.info().sync == SyncStyle::Window;
        let mut is_untouched = [true; Side::COUNT];
        for (index, copy) in self.copies.iter_mut().enumerate().take(setting.copies) {
            let (detune, side) = setting.place(index);
            let step = setting.step(&tables.steps, &mut copy.step, setting.volts + detune);
            copy.accumulator.run(step, setting.notes, deviation, &mut scratch.own);
            if let Some(master) = master {
                let master_step = copy.detune_master(tables, master, detune, &mut scratch.master);
                scratch.resets.apply(&scratch.master, &mut scratch.own, [master.is_bent.any(), is_bent]);
                copy.accumulator.phase = scratch.own[BLOCK];
                if has_window {
                    sync_window(&scratch.master, master_step, &mut scratch.window);
                }
            }
            let tone = Tone {
                frequencies: tables.frequencies,
                residuals: tables.residuals,
                material: setting.material,
                phases: &scratch.own,
                direction: if is_uneven { Direction::Either } else { Direction::Forward },
                is_bent,
                resets: master.and(Some(&scratch.resets)),
                window: has_window.then_some(&scratch.window),
                step,
                snap,
                is_first: std::mem::take(&mut is_untouched[side as usize]),
                wave: setting.wave,
                width,
                shape: setting.shape,
                color: setting.color,
            };
            catalogue::render(setting.model, &tone, tables.models, &mut copy.state, &mut self.buses[side as usize]);
        }
    }

    /// Prepares the lanes that last played something else. Returns those whose states are empty.
    #[inline(always)]
    fn adopt(&mut self, setting: &Setting<I>) -> Mask<I> {
        let recipe = V::from(setting.recipe());
        let mut is_empty = !self.recipe.eq(recipe);
        if !(is_empty | !self.copy_count.eq(setting.copies as i32)).any() {
            return Mask::NONE;
        }
        std::hint::cold_path();
        let is_recounted = !self.copy_count.eq(setting.copies as i32) & setting.notes.active;
        let is_stale = is_empty & !self.recipe.eq(0);
        if (is_stale | is_recounted).any() {
            self.regroup(is_recounted, setting.copies);
            // A recording goes on from where it is. Any other state belongs to its copy's old phase.
            is_empty |= is_recounted & Mask::splat(setting.info().material != Material::Sample);
            self.buses.clear_lanes(is_stale | is_recounted);
            for copy in &mut self.copies {
                copy.state.clear_lanes(is_empty);
            }
        }
        self.recipe = recipe;
        self.copy_count = (setting.copies as i32).into();
        is_empty
    }

    /// Makes the copies in these lanes those of a new unison that starts from the first.
    #[inline(always)]
    fn regroup(&mut self, lanes: Mask<I>, copies: usize) {
        let first = self.copies[0];
        for (index, copy) in self.copies.iter_mut().enumerate() {
            let mut new = first;
            new.accumulator.phase = first.accumulator.phase.wrapping_add(unison::start_phase(index, copies));
            for (row, new_row) in copy.rows().iter_mut().zip(new.rows()) {
                *row = lanes.select(*new_row, *row);
            }
        }
    }

    /// Joins the buses of a unison, which keeps the power of one copy in each channel.
    #[inline(always)]
    fn collect(&mut self, setting: &Setting<I>, snap: Mask<I>, [mid, side]: &mut [Block<I>; 2]) {
        // An even number has none in the centre, whose bus has been cleared.
        let [centre, left, right] = self.buses.each_ref().map(Bus::block);
        let copies = setting.copies as i32;
        let off_centre = copies / 2 * 2;
        let power = setting.spread.scale(setting.spread) * off_centre + ONE * copies;
        let gain = if (!power.eq(self.power)).any() { ONE.over::<Unit>(sqrt(power)) } else { self.mid_gain };
        self.power = power;
        let mut mid_gain = Ramp::follow(&mut self.mid_gain, gain, snap);
        let mut side_gain = Ramp::follow(&mut self.side_gain, gain.scale(setting.spread), snap);
        for (sample, (mid, side)) in mid.iter_mut().zip(side).enumerate() {
            let (left, right) = (left[sample], right[sample]);
            *mid = (centre[sample] + left + right).scale(mid_gain.advance());
            *side = (left - right).scale(side_gain.advance());
        }
    }
}
