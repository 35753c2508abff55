//! A voice's control side: expression, glide, envelopes, LFOs and the matrix.

use super::context::BlockContext;
use super::interface::{NoteControl, NoteStart};
use super::knobs::Knobs;
use super::lfo::{LfoInput, VoiceLfo};
use super::note_modulation::NoteOffsets;
use crate::controls::Controls;
use crate::patch::Scope;
use crate::patch::table::*;
use octavolt_dsp::adsr::{self, Adsr, EnvelopeRates, Gate};
use octavolt_dsp::blep::BUS_DELAY;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::random;
use octavolt_dsp::osc::Notes;
use octavolt_dsp::per_voice;
use octavolt_dsp::ramp::smooth;
use octavolt_dsp::simd::{Isa, Mask, V};

/// The Key source reaches ±1 five octaves from middle C.
const KEY_SCALE: Unit = unit(0.2);
/// What a voice's first block has of its attack.
const FIRST_SAMPLES: i32 = (BLOCK - BUS_DELAY) as i32;

per_voice! {
    pub struct Modulators<I> {
        pub gate: Gate<I>,
        /// As sources. The amplifier has an amp envelope of its own, which moves with every sample.
        pub envelopes: [Adsr<I>; ENVELOPES],
        /// A voice starts with what its envelopes are after a block. So that a shorter block makes no
        /// difference, they wait at these levels until their attacks have caught up.
        head_starts: [Fine<V<I>>; ENVELOPES],
        pub lfos: [VoiceLfo<I>; LFOS],
        /// What the player asks for.
        control_targets: [Unit<V<I>>; NoteControl::COUNT],
        /// Where the smoothing of those stands.
        controls: [Unit<V<I>>; NoteControl::COUNT],
        pub sources: [Unit<V<I>>; Source::COUNT],
        pub key_pitch: Volts<V<I>>,
        /// The interval that a glide started from.
        glide_span: Volts<V<I>>,
        /// The share of it that is left.
        glide_left: Fine<V<I>>,
        /// The key's pitch and what is left of the glide.
        pub pitch: Volts<V<I>>,
        /// Different for every note.
        pub seed: V<I>,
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

    /// What a source will be once the player's knobs and controllers have arrived.
    #[inline(always)]
    pub fn source_target(&self, controls: &Controls, source: Source) -> Unit<V<I>> {
        if let Some(n) = Source::MACROS.iter().position(|&knob| knob == source) {
            return controls.target(Macro::Value.of(n)).into();
        }
        match NoteControl::ALL.into_iter().find(|control| control.source() == Some(source) && control.can_leap()) {
            Some(control) => self.control_targets[control as usize],
            None => self.source(source),
        }
    }

    pub fn set_control(&mut self, lane: usize, control: NoteControl, target: Unit) {
        self.control_targets[control as usize][lane] = target;
    }

    /// Keeps the controllers that may leap where they are.
    #[inline(always)]
    pub fn freeze_controllers(&mut self) {
        for control in NoteControl::ALL.into_iter().filter(|control| control.can_leap()) {
            self.control_targets[control as usize] = self.controls[control as usize];
        }
    }

    pub fn take_note(&mut self, lane: usize, start: NoteStart) {
        self.key_pitch[lane] = start.pitch;
        self.glide_from(lane, start.glide_from.unwrap_or(start.pitch));
    }

    pub fn glide_from(&mut self, lane: usize, origin: Volts) {
        self.pitch[lane] = origin;
        self.glide_span[lane] = origin - self.key_pitch[lane];
        self.glide_left[lane] = FINE_ONE;
    }

    /// Moves every source to the end of the block, and adds the routes to `knobs`.
    #[inline(always)]
    pub fn run(
        &mut self,
        context: &BlockContext,
        notes: &Notes<I>,
        note_offsets: &mut NoteOffsets<I>,
        knobs: &mut Knobs<I>,
    ) {
        self.read_controls(context, notes.fresh);
        self.read_key(context, (notes.fresh | notes.changed).select(self.key_pitch, self.pitch));
        self.route(context, Scope::Modulator, notes.fresh, note_offsets, knobs);
        self.glide(context, notes, knobs);
        self.read_key(context, self.pitch);
        self.run_lfos(context, notes.fresh, knobs);
        self.run_envelopes(context, notes.fresh, knobs);
        self.gate.advance();
        self.route(context, Scope::Voice, notes.fresh, note_offsets, knobs);
    }

    #[inline(always)]
    fn read_controls(&mut self, context: &BlockContext, fresh: Mask<I>) {
        let mut at_rest = !fresh;
        for (&value, &target) in self.controls.iter().zip(&self.control_targets) {
            at_rest &= value.eq(target);
        }
        if (!at_rest).any() {
            for control in NoteControl::ALL {
                let value = &mut self.controls[control as usize];
                let snap = fresh | Mask::splat(context.fade.has_switched && control.can_leap());
                let target = self.control_targets[control as usize];
                *value = if context.controls.is_held && control.can_leap() {
                    snap.select(target, *value)
                } else {
                    smooth(*value, target, context.tables.smoothing, snap)
                };
                if let Some(source) = control.source() {
                    self.sources[source as usize] = *value;
                }
            }
            self.sources[Source::Random as usize] = random(self.seed);
        }
        for (n, source) in Source::MACROS.into_iter().enumerate() {
            self.sources[source as usize] = context.controls.position(Macro::Value.of(n)).into();
        }
    }

    #[inline(always)]
    fn read_key(&mut self, context: &BlockContext, pitch: Volts<V<I>>) {
        if context.controls.uses(Source::Key) {
            self.sources[Source::Key as usize] = (pitch - context.tables.middle_c).scale(KEY_SCALE).clamp(-ONE, ONE);
        }
    }

    #[inline(always)]
    fn glide(&mut self, context: &BlockContext, notes: &Notes<I>, knobs: &Knobs<I>) {
        self.pitch = self.key_pitch;
        if self.glide_left.any() {
            // A glide that sets out within the block has only the rest of it.
            let samples = notes.changed.select(V::from(2 * BLOCK as i32) - notes.arrival, BLOCK as i32);
            let speed = knobs.through(Voice::Glide, &context.tables.per_block.linear);
            let progress = speed.eq(FINE_ONE).select(speed, speed.scale(samples.exact_div::<BLOCK>()));
            self.glide_left -= progress.min(self.glide_left);
            self.pitch += self.glide_span.scale(self.glide_left);
        }
    }

    #[inline(always)]
    fn run_envelopes(&mut self, context: &BlockContext, fresh: Mask<I>, knobs: &Knobs<I>) {
        for (n, source) in Source::ENVELOPES.into_iter().enumerate() {
            let envelope = &mut self.envelopes[n];
            let head_start = &mut self.head_starts[n];
            let sustain = knobs.get(Env::Sustain.of(n)).to::<Fine>();
            if context.controls.values.is_on(Env::Trigger.of(n)) || !envelope.is_at_rest(sustain, &self.gate) {
                let mut setting = envelope_setting(context, knobs, n, &context.tables.per_block);
                if n != AMP_ENVELOPE {
                    setting.attack = setting.attack.min(context.tables.quickest_attack);
                    let rise = setting.attack.scale(context.tables.nominal_block).min(FINE_ONE / FIRST_SAMPLES);
                    *head_start = fresh.select(rise * FIRST_SAMPLES, *head_start);
                }
                envelope.tick(setting, &self.gate);
                *head_start = (envelope.attacking & envelope.level.lt(*head_start)).keep(*head_start);
            }
            self.sources[source as usize] = envelope.level.max(*head_start).to::<Unit>();
        }
    }

    #[inline(always)]
    fn run_lfos(&mut self, context: &BlockContext, fresh: Mask<I>, knobs: &Knobs<I>) {
        for (n, source) in Source::LFOS.into_iter().enumerate() {
            self.lfos[n].advance(&LfoInput { context, knobs, n, gate: &self.gate, seed: self.seed }, fresh);
            let is_needed =
                context.controls.uses(source) || (source == Source::Lfo1 && self.has_fixed_routes(context, knobs));
            // A slew has a past, which must not depend on who has been listening.
            if is_needed || context.is_watched || context.tables.lfo_slew.is_some() {
                let mut value = self.lfos[n].value(context, n);
                if let Some(slew) = context.tables.lfo_slew.filter(|_| !context.fade.has_switched) {
                    value = fresh.select(value, self.source(source).lerp(value, slew));
                }
                self.sources[source as usize] = value;
            }
        }
    }

    /// Whether LFO 1 may be needed outside the matrix.
    #[inline(always)]
    fn has_fixed_routes(&self, context: &BlockContext, knobs: &Knobs<I>) -> bool {
        let controls = context.controls;
        let mut is_needed = controls.routes(Scope::Voice).next().is_some() || !controls.note_modulated().is_empty();
        for depth in [Depth::Pitch, Depth::Width, Depth::Cutoff, Depth::Amp] {
            is_needed |= knobs.is_up(depth);
        }
        for n in 0..OSCILLATORS {
            is_needed |= knobs.is_up(Osc::WidthMod.of(n));
        }
        is_needed || self.vibrato_amount().any()
    }

    /// The wheel and the host's vibrato expression together.
    #[inline(always)]
    fn vibrato_amount(&self) -> Unit<V<I>> {
        (self.source(Source::Wheel) + self.control(NoteControl::Vibrato)).min(ONE)
    }

    /// What LFO 1 adds to the pitch.
    #[inline(always)]
    pub fn vibrato_interval(&self, knobs: &Knobs<I>) -> Volts<V<I>> {
        if !knobs.is_up(Depth::Pitch) && !self.vibrato_amount().any() {
            return ZERO.into();
        }
        let from_wheel = knobs.depth(Depth::Wheel, VIBRATO_SEMITONES).scale(self.vibrato_amount());
        self.source(Source::Lfo1).scale(knobs.depth(Depth::Pitch, LFO_PITCH_SEMITONES) + from_wheel)
    }

    #[inline(always)]
    fn route(
        &self,
        context: &BlockContext,
        scope: Scope,
        fresh: Mask<I>,
        note_offsets: &mut NoteOffsets<I>,
        knobs: &mut Knobs<I>,
    ) {
        for (route, amount) in context.controls.routes(scope) {
            let mut value = self.source(route.source);
            if route.scaler != Source::Off {
                value = value.scale(self.source(route.scaler));
            }
            knobs.modulate(route.destination, value.scale(amount));
        }
        for &(id, _) in context.controls.note_modulated().iter().filter(|(_, own)| *own == scope) {
            let offset = &mut note_offsets[id.index()];
            let snap = fresh | Mask::splat(context.fade.has_switched);
            offset.value = if context.controls.is_held {
                snap.select(offset.target, offset.value)
            } else {
                smooth(offset.value, offset.target, context.tables.smoothing, snap)
            };
            knobs.modulate(id, offset.value);
        }
    }
}

/// `rates` are those of the decay and the release.
#[inline(always)]
pub fn envelope_setting<I: Isa>(
    context: &BlockContext,
    knobs: &Knobs<I>,
    n: usize,
    rates: &EnvelopeRates,
) -> adsr::Setting<I> {
    adsr::Setting {
        attack: knobs.through(Env::Attack.of(n), &context.tables.per_sample.linear),
        decay: knobs.through(Env::Decay.of(n), &rates.exponential),
        sustain: knobs.get(Env::Sustain.of(n)).to::<Fine>(),
        release: knobs.through(Env::Release.of(n), &rates.exponential),
        is_one_shot: context.controls.values.is_on(Env::Trigger.of(n)),
    }
}
