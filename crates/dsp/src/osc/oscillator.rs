//! One oscillator. Each unison copy runs pitch → phase accumulator (with FM and sync) → model → a left, centre or right
//! BLEP buffer. The buffers are mixed to mid and side, and pass DC blockers if the model, FM or sync needs them.

use super::catalogue;
use super::copy::{SyncMaster, UnisonCopy};
use super::fm::{Fm, Modulator};
use super::model::{OscContext, SyncStyle};
use super::models::analog;
use super::phase::{Accumulator, Deviation, Direction, Phases};
use super::phase_ramp::PhaseRamp;
use super::setting::Setting;
use super::source::WaveSource;
use super::sync::{Resets, sync_window};
use super::tables::Tables;
use super::unison::{self, MAX_COPIES, UnisonPan};
use crate::blep::BlepBuffer;
use crate::block::{BLOCK, Block};
use crate::dc_blocker::DcBlocker;
use crate::fixed::*;
use crate::math::{Dividend, hash, sqrt};
use crate::per_voice;
use crate::per_voice::PerVoice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};
use crate::volts::StepCache;

/// An oscillator is silent at this step, and fades out over the 1/32 of the sample rate below it.
const MAX_AUDIBLE_STEP: Step = step(0.495);
const FADE_DIVISOR: usize = 32;
const FADE_SPAN: Step = step(1.0 / FADE_DIVISOR as f64);

pub enum Sync<'a, I> {
    Free,
    /// The oscillator writes its phases here, for the oscillators that are synced to it.
    Master(&'a mut SyncMaster<I>),
    Synced(&'a SyncMaster<I>),
}

/// The FM and the sync that act on a phase.
struct PhaseModulation<'a, I> {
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
        copy: Phases<I>,
        master: Phases<I>,
        resets: Resets<I>,
        window: Block<I>,
    }

    pub struct Oscillator<I> {
        buffers: [BlepBuffer<I>; UnisonPan::COUNT],
        copies: [UnisonCopy<I>; MAX_COPIES],
        /// The phase without unison detune, which serves as the sync master.
        master_phase: Accumulator<I>,
        master_step: StepCache<I>,
        modulator: Modulator<I>,
        /// The blockers of the mid and the side signal.
        dc_blockers: [DcBlocker<I>; 2],
        /// The [`Setting::model_tag`] and the number of copies in the previous block. Zero in a cleared lane.
        model_tag: V<I>,
        copy_count: V<I>,
        width: Unit<V<I>>,
        /// The power of the unison's sum, which the two gains normalise.
        power: Unit<V<I>>,
        mid_gain: Unit<V<I>>,
        side_gain: Unit<V<I>>,
    }
}

impl<I: Isa> Oscillator<I> {
    /// Returns the previous block's phase increment, without FM.
    #[inline(always)]
    pub fn step(&self) -> Step<V<I>> {
        self.copies[0].accumulator.step
    }

    /// Returns a gain that falls to zero as the pitch nears Nyquist, where the pitch would otherwise stick audibly.
    #[inline(always)]
    pub fn nyquist_fade(&self) -> Unit<V<I>> {
        let margin = (MAX_AUDIBLE_STEP - self.step()).clamp(ZERO_STEP, FADE_SPAN);
        margin.exact_mul::<FADE_DIVISOR>().to::<Unit>()
    }

    /// Sets the starting phases of new notes: random ones from `seed`, or else the same for every note.
    #[inline(always)]
    pub fn start(&mut self, tables: &Tables, setting: &Setting<I>, seed: Option<V<I>>) {
        let step = setting.step(&tables.steps, &mut self.master_step, setting.volts);
        for (index, copy) in self.copies.iter_mut().enumerate() {
            let phase = match seed {
                Some(seed) => Phase::from_bits(hash(seed.wrapping_add(index as i32))),
                None => unison::start_phase(index, setting.copies).into(),
            };
            copy.accumulator.start(setting.notes.fresh, phase, step);
            if index == 0 {
                self.master_phase.start(setting.notes.fresh, phase, step);
            }
        }
        self.copy_count = setting.notes.fresh.select(setting.copies as i32, self.copy_count);
    }

    /// Returns the centre buffer's block, which is the output if [`Self::render`] has returned true.
    #[inline(always)]
    pub fn centre_block(&self) -> &Block<I> {
        self.buffers[UnisonPan::Centre as usize].block()
    }

    /// Renders the mid signal and, for a unison, the side signal into `out`. A silent sync master passes `None`.
    /// Returns true if the output is in [`Self::centre_block`] instead, which saves a copy.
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
            Sync::Master(master) => {
                self.master_phase.run(
                    setting.step(&tables.steps, &mut self.master_step, setting.volts),
                    setting.notes,
                    deviation,
                    &mut master.phases,
                );
                master.volts = setting.volts;
                master.has_fm = Mask::splat(!matches!(deviation, Deviation::None));
                None
            }
            Sync::Synced(master) if info.sync != SyncStyle::None => Some(master),
            _ => None,
        };
        let Some(out) = out else { return false };

        let deviation = if info.takes_fm { deviation } else { Deviation::None };
        let is_modulated = master.is_some() || !matches!(deviation, Deviation::None);
        let snap = self.prepare_lanes(setting);
        let last_width = snap.select(setting.width, self.width);
        self.width = setting.width;
        if setting.model == catalogue::ANALOG && !is_modulated && !setting.notes.key_ramp_end.any() {
            self.run_fast_path(tables, setting, &last_width);
        } else {
            let (modulation, width) = (PhaseModulation { deviation, master }, Ramp::between(last_width, setting.width));
            I::enter(
                #[inline(always)]
                || self.run_model(tables, setting, modulation, snap, width, &mut scratch.phases),
            );
        }
        let needs_blocker = info.has_dc_offset || is_modulated;
        if setting.copies > 1 {
            self.mix_unison(setting, snap, out);
        } else if needs_blocker {
            out[0] = *self.centre_block();
        }
        if needs_blocker {
            let pitch = master.map_or(self.step(), |master| tables.steps.step(master.volts));
            for (blocker, block) in self.dc_blockers.iter_mut().zip(out).take(setting.copies) {
                blocker.process(tables.dc_blocker, pitch, setting.notes.onset, block);
            }
        } else {
            self.dc_blockers = bytemuck::Zeroable::zeroed();
        }
        setting.copies == 1 && !needs_blocker
    }

    /// Renders the Analog model without FM, sync or a key change. The result is bit-identical to the general path.
    #[inline(always)]
    fn run_fast_path(&mut self, tables: &Tables, setting: &Setting<I>, last_width: &Unit<V<I>>) {
        let mut is_buffer_unused = [true; UnisonPan::COUNT];
        for (index, copy) in self.copies.iter_mut().enumerate().take(setting.copies) {
            let (detune, pan) = setting.detune_and_pan(index);
            let step = setting.step(&tables.steps, &mut copy.step, setting.volts + detune);
            let ramp = PhaseRamp::new(copy.accumulator.phase, copy.accumulator.ramp_to(step, setting.notes));
            copy.accumulator.phase = ramp.after(BLOCK).phase;
            let is_first = std::mem::take(&mut is_buffer_unused[pan as usize]);
            let widths = [last_width, &setting.width];
            let osc = analog::FastPathContext { residuals: tables.residuals, is_first, wave: setting.wave, widths };
            osc.render(&tables.models.analog, ramp, &mut self.buffers[pan as usize]);
        }
    }

    #[inline(always)]
    fn run_model(
        &mut self,
        tables: &Tables,
        setting: &Setting<I>,
        PhaseModulation { deviation, master }: PhaseModulation<I>,
        snap: Mask<I>,
        width: Ramp<Unit<V<I>>>,
        scratch: &mut PhaseScratch<I>,
    ) {
        let has_fm = !matches!(deviation, Deviation::None);
        let is_modulated = master.is_some() || has_fm;
        let has_window = master.is_some() && setting.info().sync == SyncStyle::Window;
        let mut is_buffer_unused = [true; UnisonPan::COUNT];
        for (index, copy) in self.copies.iter_mut().enumerate().take(setting.copies) {
            let (detune, pan) = setting.detune_and_pan(index);
            let step = setting.step(&tables.steps, &mut copy.step, setting.volts + detune);
            copy.accumulator.run(step, setting.notes, deviation, &mut scratch.copy);
            if let Some(master) = master {
                let master_step = copy.detune_master(tables, master, detune, &mut scratch.master);
                scratch.resets.apply(&scratch.master, &mut scratch.copy, [master.has_fm.any(), has_fm]);
                copy.accumulator.phase = scratch.copy[BLOCK];
                if has_window {
                    sync_window(&scratch.master, master_step, &mut scratch.window);
                }
            }
            let osc = OscContext {
                frequencies: tables.frequencies,
                residuals: tables.residuals,
                selection: setting.selection,
                phases: &scratch.copy,
                direction: if is_modulated { Direction::Either } else { Direction::Forward },
                has_fm,
                resets: master.and(Some(&scratch.resets)),
                window: has_window.then_some(&scratch.window),
                step,
                snap,
                is_first: std::mem::take(&mut is_buffer_unused[pan as usize]),
                wave: setting.wave,
                width,
                shape: setting.shape,
                color: setting.color,
            };
            catalogue::render(setting.model, &osc, tables.models, &mut copy.state, &mut self.buffers[pan as usize]);
        }
    }

    /// Resets the lanes whose model, wave or unison count has changed. Returns the lanes whose state is zeroed.
    #[inline(always)]
    fn prepare_lanes(&mut self, setting: &Setting<I>) -> Mask<I> {
        let model_tag = V::from(setting.model_tag());
        let mut is_empty = !self.model_tag.eq(model_tag);
        if !(is_empty | !self.copy_count.eq(setting.copies as i32)).any() {
            return Mask::NONE;
        }
        std::hint::cold_path();
        let has_new_count = !self.copy_count.eq(setting.copies as i32) & setting.notes.active;
        let is_stale = is_empty & !self.model_tag.eq(0);
        if (is_stale | has_new_count).any() {
            self.restart_unison(has_new_count, setting.copies);
            // A sample continues from its position. Any other model's state depends on its copy's old phase.
            is_empty |= has_new_count & Mask::splat(setting.info().source != WaveSource::Sample);
            self.buffers.clear_lanes(is_stale | has_new_count);
            for copy in &mut self.copies {
                copy.state.clear_lanes(is_empty);
            }
        }
        self.model_tag = model_tag;
        self.copy_count = (setting.copies as i32).into();
        is_empty
    }

    /// Restarts the unison in these lanes: every copy becomes the first one, offset by its own starting phase.
    #[inline(always)]
    fn restart_unison(&mut self, lanes: Mask<I>, copies: usize) {
        let first = self.copies[0];
        for (index, copy) in self.copies.iter_mut().enumerate() {
            let mut new = first;
            new.accumulator.phase = first.accumulator.phase.wrapping_add(unison::start_phase(index, copies));
            for (row, new_row) in copy.rows().iter_mut().zip(new.rows()) {
                *row = lanes.select(*new_row, *row);
            }
        }
    }

    /// Mixes the three buffers to mid and side, so that each channel has the power of one copy.
    #[inline(always)]
    fn mix_unison(&mut self, setting: &Setting<I>, snap: Mask<I>, [mid, side]: &mut [Block<I>; 2]) {
        // An even number of copies has none in the centre, and that buffer has been cleared.
        let [centre, left, right] = self.buffers.each_ref().map(BlepBuffer::block);
        let copies = setting.copies as i32;
        let off_centre = copies / 2 * 2;
        let power = setting.spread.scale(setting.spread) * off_centre + ONE * copies;
        let gain = if (!power.eq(self.power)).any() { ONE.divided_by::<Unit>(sqrt(power)) } else { self.mid_gain };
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
