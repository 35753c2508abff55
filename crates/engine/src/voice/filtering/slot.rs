//! One of a voice's two filters, with its overdrive, its FM and its offset between the channels.

use super::memory::LineMemory;
use super::plan::SlotPlan;
use crate::voice::bus::Bus;
use crate::voice::generators::Input;
use octavolt_dsp::block::Block;
use octavolt_dsp::filter::{Drive, Filter, Setting, Sweep};
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;
use octavolt_dsp::math::exp2;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::volts::StepCache;
use octavolt_patch::table::{self, FILTER_FM_SEMITONES, STEREO_SEMITONES};

/// What a filter has stored belongs to another setting once the cutoff has jumped by this
/// interval, or a knob that sets its width or its shape by this share of its travel.
const CUTOFF_LEAP: Volts = unit(0.25);
const KNOB_LEAP: Unit = unit(0.05);
/// A modulator stops here, so that the swept cutoff fits [`Swept`].
const MODULATOR_LIMIT: Audio = unit(1.5);

/// A step before it stops at the highest cutoff, s5.26.
type Swept = Fixed<26>;

per_voice! {
    /// Where a slot's controls stand in one block. Those that its model does not use are zero.
    pub struct Position<I> {
        pub cutoff: Volts<V<I>>,
        /// From that to each channel's cutoff.
        offset: Volts<V<I>>,
        /// The Resonance knob, or where Bandwidth takes its place, that knob less 2.
        width: Unit<V<I>>,
        shape: Unit<V<I>>,
        fm: Volts<V<I>>,
    }

    /// The filter of both channels, or of one while their cutoffs differ.
    struct Part<I> {
        cache: StepCache<I>,
        cutoff: Step<V<I>>,
        filter: Filter<I>,
    }

    pub struct Slot<I> {
        pub position: Position<I>,
        before: Position<I>,
        drive: Drive<I>,
        parts: [Part<I>; 2],
    }
}

/// What a slot works with besides its voices' controls.
pub struct Tools<'a, I> {
    pub lines: &'a mut LineMemory,
    pub sweep: &'a mut Sweep<I>,
    pub voices: V<I>,
}

#[inline(always)]
fn plan<'a, I>(input: &Input<'a, I>, n: usize) -> &'a SlotPlan {
    &input.context.plan.filters.slots[within(n, table::FILTERS)]
}

impl<I: Isa> Slot<I> {
    /// Moves on to a new block, in which it is slot `n`.
    #[inline(always)]
    pub fn read_controls(&mut self, input: &Input<I>, n: usize, cutoff: Volts<V<I>>) {
        use table::Filter::{Bandwidth, Fm, Resonance, Shape, Stereo};
        let Input { context, knobs, .. } = *input;
        let SlotPlan { uses, has_offset, modulator, .. } = plan(input, n);
        self.before = self.position;
        let position = &mut self.position;
        *position = bytemuck::Zeroable::zeroed();
        if uses.cutoff.is_some() {
            position.cutoff = cutoff.clamp(context.tables.cutoff_range[0], context.tables.highest_cutoff);
            position.width = knobs.get(Resonance.of(n));
            if *has_offset {
                position.offset = knobs.get(Stereo.of(n)).scale(ONE * STEREO_SEMITONES / 24);
            }
            if modulator.is_some() {
                position.fm = knobs.get(Fm.of(n)).scale(ONE * FILTER_FM_SEMITONES / 12);
            }
        }
        if uses.bandwidth.is_some() {
            position.width = knobs.get(Bandwidth.of(n)) - ONE * 2;
        }
        if uses.shape.is_some() {
            position.shape = knobs.get(Shape.of(n));
        }
    }

    /// The lanes in which what the filter has stored would ring at its new setting.
    #[inline(always)]
    pub fn has_leapt(&self, input: &Input<I>, n: usize) -> Mask<I> {
        let (now, before) = (&self.position, &self.before);
        let interval =
            (now.cutoff - before.cutoff).abs() + (now.offset - before.offset).abs() + (now.fm - before.fm).abs();
        let turn = (now.width - before.width).abs().max((now.shape - before.shape).abs());
        interval.gt(CUTOFF_LEAP) | turn.gt(KNOB_LEAP) | self.parts[0].filter.lacks(plan(input, n).model)
    }

    /// The lanes in which it has a sound of its own.
    #[inline(always)]
    pub fn sings(&self, input: &Input<I>, n: usize) -> Mask<I> {
        match input.context.controls.values.filter_model(n).sings_from {
            Some(resonance) => self.position.width.gt(resonance),
            None => Mask::NONE,
        }
    }

    #[inline(always)]
    pub fn empty(&mut self, lanes: Mask<I>) {
        for part in &mut self.parts {
            part.filter.empty(lanes);
        }
    }

    #[inline(always)]
    pub fn drive(&mut self, input: &Input<I>, n: usize, signal: &mut [Block<I>]) {
        let knob = table::Filter::Drive.of(n);
        if plan(input, n).has_drive {
            I::enter(
                #[inline(always)]
                || self.drive.process(input.knobs.get(knob), input.notes.active, signal),
            );
        } else if input.context.fade.has_switched {
            self.drive = bytemuck::Zeroable::zeroed();
        }
    }

    /// `modulator` is the signal for its FM, if it has any.
    #[inline(always)]
    pub fn filter(
        &mut self,
        input: &Input<I>,
        n: usize,
        modulator: Option<&Block<I>>,
        tools: &mut Tools<I>,
        bus: &mut Bus<I>,
    ) {
        let Input { context, knobs, notes, .. } = *input;
        let Self { position, before, parts, .. } = self;
        let &SlotPlan { model, mode, ref uses, has_offset, .. } = plan(input, n);
        if has_offset {
            bus.widen();
            let sounding = notes.active & !notes.fresh;
            if (parts[1].cutoff.is_zero() & sounding).any() {
                // The right channel's filter goes on from where the left one is.
                parts[1] = parts[0];
                if plan(input, n).uses_lines() {
                    tools.lines.lines(n, 0, tools.voices, notes.active).copy_left_to_right(sounding.bits());
                }
            }
        } else if context.fade.has_switched {
            parts[1].clear_lanes(Mask::ALL);
        }
        tools.lines.is_stereo[n] = bus.is_stereo;
        let signals = bus.channels();
        let channels_in_part = if has_offset { 1 } else { 2 };
        for (channel, (part, signal)) in parts.iter_mut().zip(signals.chunks_mut(channels_in_part)).enumerate() {
            let mut setting = Setting {
                mode,
                cutoff: Step::ZERO,
                resonance: position.width.max(ZERO),
                shape: position.shape,
                bandwidth: Step::ZERO,
                top_octave: context.tables.top_octave,
                kilohertz: context.tables.kilohertz,
                sweep: None,
                snap: notes.fresh,
            };
            if uses.bandwidth.is_some() {
                setting.bandwidth = knobs.through(table::Filter::Bandwidth.of(n), &context.tables.bandwidth);
            }
            if uses.cutoff.is_some() {
                let cutoff = position.cutoff + if channel == 0 { -position.offset } else { position.offset };
                let cutoff = cutoff.clamp(context.tables.cutoff_range[0], context.tables.highest_cutoff);
                setting.cutoff = part.cache.step(&context.tables.oscillators.steps, cutoff);
                let last = part.cutoff;
                part.cutoff = setting.cutoff;
                if let Some(modulator) = modulator {
                    let snap = notes.fresh | last.is_zero() | Mask::splat(context.fade.has_switched);
                    let cutoff = Ramp::between(snap.select(setting.cutoff, last), setting.cutoff);
                    let depth = Ramp::between(snap.select(position.fm, before.fm), position.fm);
                    sweep(context.tables.cutoff_steps, cutoff, depth, modulator, tools.sweep);
                    tools.sweep.resonance = snap.select(position.width, before.width).max(ZERO);
                    tools.sweep.shape = snap.select(position.shape, before.shape);
                    setting.sweep = Some(tools.sweep);
                }
            }
            let lines = &mut tools.lines.lines(n, channel, tools.voices, notes.active);
            let sounding = notes.active & !notes.fresh;
            part.filter.process(context.tables.filters, model, &setting, sounding, lines, signal);
        }
    }
}

fn sweep<I: Isa>(
    [lowest, highest]: [Step; 2],
    mut cutoff: Ramp<Step<V<I>>>,
    mut depth: Ramp<Volts<V<I>>>,
    modulator: &Block<I>,
    out: &mut Sweep<I>,
) {
    I::enter(
        #[inline(always)]
        || {
            for (out, value) in out.cutoffs.iter_mut().zip(modulator) {
                let ratio = exp2(value.clamp(-MODULATOR_LIMIT, MODULATOR_LIMIT).scale(depth.advance()));
                *out = cutoff.advance().times::<Swept>(ratio).min(highest.to::<Swept>()).to::<Step>().max(lowest);
            }
        },
    );
}
