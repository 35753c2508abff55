//! A slot is one of a voice's two filters, with its drive, its FM and its cutoff offset between left and right.

use super::delay_memory::DelayMemory;
use super::plan::SlotPlan;
use crate::voice::bus::VoiceBus;
use crate::voice::generators::VoiceInput;
use octavolt_dsp::block::Block;
use octavolt_dsp::filter::{CutoffFm, Drive, Filter, Setting};
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;
use octavolt_dsp::math::exp2;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::volts::StepCache;
use octavolt_patch::table::{self, FILTER_FM_SEMITONES, STEREO_SEMITONES};

/// A filter's state is stale once its cutoff has jumped by more than `CUTOFF_JUMP`, or its resonance, bandwidth or
/// shape by more than `PARAM_JUMP` of the parameter's range.
const CUTOFF_JUMP: Volts = unit(0.25);
const PARAM_JUMP: Unit = unit(0.05);
/// The FM signal is clamped to this, so that the modulated cutoff fits in [`Swept`].
const MODULATOR_LIMIT: Audio = unit(1.5);

/// A cutoff's phase increment before it is clamped to the highest cutoff, s5.26.
type Swept = Fixed<26>;

per_voice! {
    /// A slot's control values in one block. Those that its model does not use are zero.
    pub struct SlotValues<I> {
        pub cutoff: Volts<V<I>>,
        /// The interval from `cutoff` down to the left channel's cutoff, and up to the right channel's.
        offset: Volts<V<I>>,
        /// The normalized Resonance, or in a mode that uses Bandwidth, that value minus 2. The two ranges cannot
        /// overlap, so `has_jumped` sees a switch between them.
        width: Unit<V<I>>,
        shape: Unit<V<I>>,
        fm: Volts<V<I>>,
    }

    /// The filter of both channels, or of one channel while their cutoffs differ.
    struct FilterState<I> {
        cache: StepCache<I>,
        cutoff: Step<V<I>>,
        filter: Filter<I>,
    }

    pub struct FilterSlot<I> {
        pub current: SlotValues<I>,
        previous: SlotValues<I>,
        drive: Drive<I>,
        states: [FilterState<I>; 2],
    }
}

/// The delay lines and scratch memory that a slot borrows, and each lane's voice id.
pub struct FilterContext<'a, I> {
    pub delays: &'a mut DelayMemory,
    pub cutoff_fm: &'a mut CutoffFm<I>,
    pub voices: V<I>,
}

#[inline(always)]
fn plan<'a, I>(input: &VoiceInput<'a, I>, n: usize) -> &'a SlotPlan {
    &input.context.plan.filters.slots[within(n, table::FILTERS)]
}

impl<I: Isa> FilterSlot<I> {
    /// Reads the control values of slot `n` for a new block.
    #[inline(always)]
    pub fn read_controls(&mut self, input: &VoiceInput<I>, n: usize, cutoff: Volts<V<I>>) {
        use table::Filter::{Bandwidth, Fm, Resonance, Shape, Stereo};
        let VoiceInput { context, params, .. } = *input;
        let SlotPlan { uses, has_stereo_offset: has_offset, modulator, .. } = plan(input, n);
        self.previous = self.current;
        let current = &mut self.current;
        *current = bytemuck::Zeroable::zeroed();
        if uses.cutoff.is_some() {
            current.cutoff = cutoff.clamp(context.tables.cutoff_range[0], context.tables.max_cutoff);
            current.width = params.get(Resonance.of(n));
            if *has_offset {
                current.offset = params.get(Stereo.of(n)).scale(ONE * STEREO_SEMITONES / 24);
            }
            if modulator.is_some() {
                current.fm = params.get(Fm.of(n)).scale(ONE * FILTER_FM_SEMITONES / 12);
            }
        }
        if uses.bandwidth.is_some() {
            current.width = params.get(Bandwidth.of(n)) - ONE * 2;
        }
        if uses.shape.is_some() {
            current.shape = params.get(Shape.of(n));
        }
    }

    /// Returns the lanes in which the settings have jumped, so that the filter's state would ring.
    #[inline(always)]
    pub fn has_jumped(&self, input: &VoiceInput<I>, n: usize) -> Mask<I> {
        let (now, previous) = (&self.current, &self.previous);
        let interval =
            (now.cutoff - previous.cutoff).abs() + (now.offset - previous.offset).abs() + (now.fm - previous.fm).abs();
        let param_change = (now.width - previous.width).abs().max((now.shape - previous.shape).abs());
        interval.gt(CUTOFF_JUMP)
            | param_change.gt(PARAM_JUMP)
            | self.states[0].filter.model_differs(plan(input, n).model)
    }

    /// Returns the lanes in which the filter sounds without input.
    #[inline(always)]
    pub fn self_oscillates(&self, input: &VoiceInput<I>, n: usize) -> Mask<I> {
        match input.context.controls.values.filter_model(n).self_oscillates_above {
            Some(resonance) => self.current.width.gt(resonance),
            None => Mask::NONE,
        }
    }

    #[inline(always)]
    pub fn clear_state(&mut self, lanes: Mask<I>) {
        for state in &mut self.states {
            state.filter.clear(lanes);
        }
    }

    #[inline(always)]
    pub fn drive(&mut self, input: &VoiceInput<I>, n: usize, signal: &mut [Block<I>]) {
        let param = table::Filter::Drive.of(n);
        if plan(input, n).has_drive {
            I::enter(
                #[inline(always)]
                || self.drive.process(input.params.get(param), input.notes.active, signal),
            );
        } else if input.context.fade.just_changed {
            self.drive = bytemuck::Zeroable::zeroed();
        }
    }

    /// Filters the bus in place. `modulator` is the signal for filter FM, if there is any.
    #[inline(always)]
    pub fn filter(
        &mut self,
        input: &VoiceInput<I>,
        n: usize,
        modulator: Option<&Block<I>>,
        shared: &mut FilterContext<I>,
        bus: &mut VoiceBus<I>,
    ) {
        let VoiceInput { context, params, notes, .. } = *input;
        let Self { current, previous, states, .. } = self;
        let &SlotPlan { model, mode, ref uses, has_stereo_offset: has_offset, .. } = plan(input, n);
        if has_offset {
            bus.make_stereo();
            let sounding = notes.active & !notes.fresh;
            if (states[1].cutoff.is_zero() & sounding).any() {
                // The right channel's filter starts from the left one's state.
                states[1] = states[0];
                if plan(input, n).is_comb() {
                    shared.delays.lines(n, 0, shared.voices, notes.active).copy_left_to_right(sounding.bits());
                }
            }
        } else if context.fade.just_changed {
            states[1].clear_lanes(Mask::ALL);
        }
        shared.delays.is_stereo[n] = bus.is_stereo;
        let signals = bus.channels();
        let channels_per_state = if has_offset { 1 } else { 2 };
        for (channel, (state, signal)) in states.iter_mut().zip(signals.chunks_mut(channels_per_state)).enumerate() {
            let mut setting = Setting {
                mode,
                cutoff: Step::ZERO,
                resonance: current.width.max(ZERO),
                shape: current.shape,
                bandwidth: Step::ZERO,
                top_octave: context.tables.top_octave,
                kilohertz: context.tables.kilohertz,
                fm: None,
                snap: notes.fresh,
            };
            if uses.bandwidth.is_some() {
                setting.bandwidth = params.lookup(table::Filter::Bandwidth.of(n), &context.tables.bandwidth);
            }
            if uses.cutoff.is_some() {
                let cutoff = current.cutoff + if channel == 0 { -current.offset } else { current.offset };
                let cutoff = cutoff.clamp(context.tables.cutoff_range[0], context.tables.max_cutoff);
                setting.cutoff = state.cache.step(&context.tables.oscillators.steps, cutoff);
                let last = state.cutoff;
                state.cutoff = setting.cutoff;
                if let Some(modulator) = modulator {
                    let snap = notes.fresh | last.is_zero() | Mask::splat(context.fade.just_changed);
                    let cutoff = Ramp::between(snap.select(setting.cutoff, last), setting.cutoff);
                    let depth = Ramp::between(snap.select(current.fm, previous.fm), current.fm);
                    write_fm_cutoffs(context.tables.cutoff_steps, cutoff, depth, modulator, shared.cutoff_fm);
                    shared.cutoff_fm.resonance = snap.select(current.width, previous.width).max(ZERO);
                    shared.cutoff_fm.shape = snap.select(current.shape, previous.shape);
                    setting.fm = Some(shared.cutoff_fm);
                }
            }
            let lines = &mut shared.delays.lines(n, channel, shared.voices, notes.active);
            let sounding = notes.active & !notes.fresh;
            state.filter.process(context.tables.filters, model, &setting, sounding, lines, signal);
        }
    }
}

fn write_fm_cutoffs<I: Isa>(
    [min, max]: [Step; 2],
    mut cutoff: Ramp<Step<V<I>>>,
    mut depth: Ramp<Volts<V<I>>>,
    modulator: &Block<I>,
    out: &mut CutoffFm<I>,
) {
    I::enter(
        #[inline(always)]
        || {
            for (out, value) in out.cutoffs.iter_mut().zip(modulator) {
                let ratio = exp2(value.clamp(-MODULATOR_LIMIT, MODULATOR_LIMIT).scale(depth.advance()));
                *out = cutoff.advance().times::<Swept>(ratio).min(max.to::<Swept>()).to::<Step>().max(min);
            }
        },
    );
}
