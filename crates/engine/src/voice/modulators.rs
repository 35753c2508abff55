//! The modulators are a voice's control-rate half: note controls, glide, envelopes, LFOs and the modulation matrix.

use super::context::BlockContext;
use super::envelope::VoiceEnvelope;
use super::interface::{NoteControl, NoteStart};
use super::lfo::{LfoInput, VoiceLfo};
use super::note_modulation::NoteOffsets;
use super::params::VoiceParams;
use super::vintage;
use crate::controls::Controls;
use octavolt_dsp::adsr::Gate;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::random;
use octavolt_dsp::osc::Notes;
use octavolt_dsp::per_voice;
use octavolt_dsp::ramp::smooth;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::table::*;
use octavolt_patch::{LFO_SOURCE_COUNT, ParamId, Scope};

/// The Key source reaches ±1 five octaves from middle C.
const KEY_SCALE: Unit = unit(0.2);

per_voice! {
    pub struct Modulators<I> {
        pub gate: Gate<I>,
        /// The envelopes as modulation sources. The amplifier runs its own amp envelope at audio rate.
        pub envelopes: [VoiceEnvelope<I>; ENVELOPES],
        pub lfos: [VoiceLfo<I>; LFO_SOURCE_COUNT],
        control_targets: [Unit<V<I>>; NoteControl::COUNT],
        /// The smoothed values that follow `control_targets`.
        controls: [Unit<V<I>>; NoteControl::COUNT],
        /// The lanes in which a control may differ from its target.
        is_smoothing: Mask<I>,
        pub sources: [Unit<V<I>>; Source::COUNT],
        pub key_pitch: Volts<V<I>>,
        /// The interval from the key's pitch to the pitch at which the glide started.
        glide_span: Volts<V<I>>,
        /// The fraction of `glide_span` that is left.
        glide_remaining: Fine<V<I>>,
        /// The key's pitch plus the rest of the glide.
        pub pitch: Volts<V<I>>,
        /// A random seed that differs for every note.
        pub seed: V<I>,
        /// The voice card, which selects the errors that Vintage applies.
        pub voice_card: V<I>,
    }
}

impl<I: Isa> Modulators<I> {
    #[inline(always)]
    pub fn source(&self, source: Source) -> Unit<V<I>> {
        self.sources[source as usize]
    }

    #[inline(always)]
    pub fn control(&self, control: NoteControl) -> Unit<V<I>> {
        self.controls[control as usize]
    }

    /// Returns the value that a source will have once the macros and controllers have reached their targets.
    #[inline(always)]
    pub fn source_target(&self, controls: &Controls, source: Source) -> Unit<V<I>> {
        if let Some(n) = Source::MACROS.iter().position(|&other| other == source) {
            return controls.target(Macro::Value.of(n)).into();
        }
        match NoteControl::ALL.into_iter().find(|control| control.source() == Some(source) && control.can_jump()) {
            Some(control) => self.control_targets[control as usize],
            None => self.source(source),
        }
    }

    pub fn set_control(&mut self, lane: usize, control: NoteControl, target: Unit) {
        if std::mem::replace(&mut self.control_targets[control as usize][lane], target) != target {
            self.is_smoothing.set(lane, true);
        }
    }

    /// Freezes the controllers that can jump at their current values.
    #[inline(always)]
    pub fn freeze_controllers(&mut self) {
        for control in NoteControl::ALL.into_iter().filter(|control| control.can_jump()) {
            self.control_targets[control as usize] = self.controls[control as usize];
        }
    }

    pub fn set_note(&mut self, lane: usize, start: NoteStart) {
        self.key_pitch[lane] = start.pitch;
        self.glide_from(lane, start.glide_from.unwrap_or(start.pitch));
    }

    pub fn glide_from(&mut self, lane: usize, origin: Volts) {
        self.pitch[lane] = origin;
        self.glide_span[lane] = origin - self.key_pitch[lane];
        self.glide_remaining[lane] = FINE_ONE;
    }

    /// Advances every source to the end of the block, and adds the routes' modulation to `params`.
    #[inline(always)]
    pub fn run(
        &mut self,
        context: &BlockContext,
        notes: &Notes<I>,
        note_offsets: &mut NoteOffsets<I>,
        params: &mut VoiceParams<I>,
    ) {
        self.smooth_controls(context, notes.fresh);
        self.read_key(context, (notes.fresh | notes.changed).select(self.key_pitch, self.pitch));
        self.apply_routes(context, Scope::Modulator, notes.fresh, note_offsets, params);
        if params.is_nonzero(Voice::Vintage) {
            I::enter(
                #[inline(always)]
                || vintage::apply_errors(self.voice_card, params),
            );
        }
        self.glide(context, notes, params);
        self.read_key(context, self.pitch);
        self.run_lfos(context, notes, params);
        self.run_shapes(context, notes, params);
        self.run_envelopes(context, notes, params);
        self.gate.advance();
        self.apply_routes(context, Scope::Voice, notes.fresh, note_offsets, params);
    }

    #[inline(always)]
    fn smooth_controls(&mut self, context: &BlockContext, fresh: Mask<I>) {
        if (fresh | self.is_smoothing).any() {
            self.is_smoothing = Mask::NONE;
            for control in NoteControl::ALL {
                let value = &mut self.controls[control as usize];
                let snap = fresh | Mask::splat(context.fade.just_changed && control.can_jump());
                let target = self.control_targets[control as usize];
                *value = if context.controls.is_frozen && control.can_jump() {
                    snap.select(target, *value)
                } else {
                    smooth(*value, target, context.tables.smoothing, snap)
                };
                self.is_smoothing |= !value.eq(target);
                if let Some(source) = control.source() {
                    self.sources[source as usize] = *value;
                }
            }
            self.sources[Source::Random as usize] = random(self.seed);
        }
        for (n, source) in Source::MACROS.into_iter().enumerate() {
            if !context.controls.uses(source) {
                continue;
            }
            self.sources[source as usize] = context.controls.base_value(Macro::Value.of(n)).into();
        }
    }

    #[inline(always)]
    fn read_key(&mut self, context: &BlockContext, pitch: Volts<V<I>>) {
        if context.controls.uses(Source::Key) {
            self.sources[Source::Key as usize] = (pitch - context.tables.middle_c).scale(KEY_SCALE).clamp(-ONE, ONE);
        }
    }

    #[inline(always)]
    fn glide(&mut self, context: &BlockContext, notes: &Notes<I>, params: &VoiceParams<I>) {
        self.pitch = self.key_pitch;
        if self.glide_remaining.any() {
            // A glide that starts within the block advances only for the rest of the block.
            let samples = notes.changed.select(V::from(2 * BLOCK as i32) - notes.key_ramp_end, BLOCK as i32);
            let speed = params.lookup(Voice::Glide, &context.tables.per_block.linear);
            let progress = speed.eq(FINE_ONE).select(speed, speed.scale(samples.exact_div::<BLOCK>()));
            self.glide_remaining -= progress.min(self.glide_remaining);
            self.pitch += self.glide_span.scale(self.glide_remaining);
        }
    }

    #[inline(always)]
    fn run_envelopes(&mut self, context: &BlockContext, notes: &Notes<I>, params: &VoiceParams<I>) {
        let has_event = self.gate.has_key_event();
        for (n, envelope) in self.envelopes.iter_mut().enumerate() {
            if ((has_event | envelope.may_move(context, params, n)) & notes.active).any() {
                I::enter(
                    #[inline(always)]
                    || {
                        let level = envelope.advance(context, params, n, &self.gate, notes.fresh);
                        self.sources[Source::ENVELOPES[n] as usize] = level;
                    },
                );
            }
        }
    }

    #[inline(always)]
    fn run_lfos(&mut self, context: &BlockContext, notes: &Notes<I>, params: &VoiceParams<I>) {
        for (n, source) in Source::LFOS.into_iter().enumerate() {
            let input = LfoInput { context, params, n, gate: &self.gate, seed: self.seed };
            self.lfos[n].advance(&input, notes);
            let is_needed = context.controls.uses(source) || (source == Source::Lfo1 && self.has_fixed_routes(context));
            // The slew filter has state, which must not depend on whether a route has been reading the LFO.
            if is_needed || context.tables.lfo_slew.is_some() {
                let mut value = self.lfos[n].value(&input);
                if let Some(slew) = context.tables.lfo_slew.filter(|_| !context.fade.just_changed) {
                    value = notes.fresh.select(value, self.source(source).lerp(value, slew));
                }
                self.sources[source as usize] = value;
            }
        }
    }

    /// Advances the shapes that a route reads. The others do not run.
    #[inline(always)]
    fn run_shapes(&mut self, context: &BlockContext, notes: &Notes<I>, params: &VoiceParams<I>) {
        for (shape, source) in Source::SHAPES.into_iter().enumerate().filter(|shape| context.controls.uses(shape.1)) {
            I::enter(
                #[inline(always)]
                || {
                    let input = LfoInput { context, params, n: LFOS + shape, gate: &self.gate, seed: self.seed };
                    self.lfos[input.n].advance(&input, notes);
                    let target = self.lfos[input.n].value(&input);
                    let speed = params.lookup(Shape::Smooth.of(shape), &context.tables.per_block.exponential);
                    let snap = notes.fresh | Mask::splat(context.fade.just_changed);
                    self.sources[source as usize] = snap.select(target, self.source(source).lerp(target, speed));
                },
            );
        }
    }

    /// Returns whether LFO 1 may be needed by its hard-wired routes to pitch, pulse width, cutoff and level.
    #[inline(always)]
    fn has_fixed_routes(&self, context: &BlockContext) -> bool {
        let controls = context.controls;
        let depths = [LfoDepth::Pitch, LfoDepth::Width, LfoDepth::Cutoff, LfoDepth::Amp].map(ParamId::from);
        let widths: [ParamId; OSCILLATORS] = std::array::from_fn(|n| Osc::WidthMod.of(n));
        let may_be_modulated = !controls.routes(Scope::Voice).is_empty() || !controls.note_mods().is_empty();
        let is_needed = may_be_modulated || depths.into_iter().chain(widths).any(|id| controls.base_value(id) != ZERO);
        is_needed || self.vibrato_amount().any()
    }

    /// Returns the sum of the mod wheel and the host's vibrato expression, limited to 1.
    #[inline(always)]
    fn vibrato_amount(&self) -> Unit<V<I>> {
        (self.source(Source::Wheel) + self.control(NoteControl::Vibrato)).min(ONE)
    }

    /// Returns the pitch offset from LFO 1.
    #[inline(always)]
    pub fn vibrato_interval(&self, params: &VoiceParams<I>) -> Volts<V<I>> {
        if !params.is_nonzero(LfoDepth::Pitch) && !self.vibrato_amount().any() {
            return ZERO.into();
        }
        let from_wheel = params.depth(LfoDepth::Wheel, VIBRATO_SEMITONES).scale(self.vibrato_amount());
        self.source(Source::Lfo1).scale(params.depth(LfoDepth::Pitch, LFO_PITCH_SEMITONES) + from_wheel)
    }

    #[inline(always)]
    fn apply_routes(
        &self,
        context: &BlockContext,
        scope: Scope,
        fresh: Mask<I>,
        note_offsets: &mut NoteOffsets<I>,
        params: &mut VoiceParams<I>,
    ) {
        for route in context.controls.routes(scope) {
            let offset = route.offset(
                #[inline(always)]
                |source| self.source(source),
                |id| context.controls.base_value(id),
            );
            params.modulate(route.destination, offset);
        }
        for &(id, _) in context.controls.note_mods().iter().filter(|(_, own)| *own == scope) {
            let snap = fresh | Mask::splat(context.fade.just_changed);
            let offset = note_offsets[id.index()].advance(
                context.controls.host_offset(id),
                #[inline(always)]
                |value, target| match context.controls.is_frozen {
                    true => snap.select(target, value),
                    false => smooth(value, target, context.tables.smoothing, snap),
                },
            );
            params.modulate(id, offset);
        }
    }
}
