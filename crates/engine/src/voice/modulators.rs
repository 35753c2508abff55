//! A voice's control side: expression, glide, envelopes, LFOs and the matrix.

use super::knobs::{Knobs, Offsets};
use super::{Frame, Gestures};
use crate::patch::Reach;
use crate::patch::table::{self, Depth, ENVELOPES, Env, LFO_WAVES, LFOS, Macro, OSCILLATORS, Osc, Source, Voice};
use octavolt_dsp::adsr::{Adsr, EnvelopeRates, Gate, Shape};
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::{Lfo, random};
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::{BLOCK, Block};

/// The Key source reaches ±1 five octaves from middle C.
const KEY_SCALE: Unit = unit(0.2);

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Modulators<I> {
    pub gate: Gate<I>,
    pub envelopes: [Adsr<I>; ENVELOPES],
    pub lfos: [Lfo<I>; LFOS],
    fades: [Fine<V<I>>; LFOS],
    /// What the player asks for, and where the smoothing stands.
    pub gesture_targets: [Unit<V<I>>; Gestures::COUNT],
    pub gestures: [Unit<V<I>>; Gestures::COUNT],
    /// The host's modulation of single notes, and where its smoothing stands.
    pub offset_targets: Offsets<I>,
    offsets: Offsets<I>,
    pub sources: [Unit<V<I>>; Source::COUNT],
    pub key_pitch: Volts<V<I>>,
    /// The interval that a glide started from, and the share of it that is left.
    pub glide_span: Volts<V<I>>,
    pub glide_left: Fine<V<I>>,
    /// The key's pitch and what is left of the glide.
    pub pitch: Volts<V<I>>,
    /// Different for every note.
    pub seed: V<I>,
}

impl<I: Isa> Modulators<I> {
    #[inline(always)]
    pub fn source(&self, source: Source) -> Unit<V<I>> {
        self.sources[source as usize]
    }

    /// Moves every source to the end of the block, and adds the routes to `knobs`. Returns whether
    /// the amp envelope moves, in which case its levels are in `amp`.
    #[inline(always)]
    pub fn run(&mut self, frame: &Frame, fresh: Mask<I>, knobs: &mut Knobs<I>, amp: &mut Block<I>) -> bool {
        self.read_player(frame, fresh);
        self.route(frame, Reach::Modulator, fresh, knobs);

        self.pitch = self.key_pitch;
        if self.glide_left.any() {
            self.glide_left = (self.glide_left - knobs.through(Voice::Glide, &frame.tables.per_block.linear)).max(0);
            self.pitch += self.glide_span.scale_fine(self.glide_left);
        }
        self.run_lfos(frame, knobs);
        let rates = &frame.tables.per_sample;
        let amp_shape = shape(frame, knobs, 0, rates);
        let (envelope, gate) = (&mut self.envelopes[0], &self.gate);
        let amp_moves = I::enter(
            #[inline(always)]
            || envelope.render(amp_shape, gate, rates.fade, amp),
        );
        for n in 1..ENVELOPES {
            let sustain = knobs.get(Env::Sustain.of(n)) << UNIT_TO_FINE;
            if frame.controls.values.is_on(Env::Trigger.of(n)) || !self.envelopes[n].is_at_rest(sustain, &self.gate) {
                self.envelopes[n].tick(shape(frame, knobs, n, &frame.tables.per_block), &self.gate);
            }
        }
        for (source, envelope) in Source::ENVELOPES.into_iter().zip(&self.envelopes) {
            self.sources[source as usize] = envelope.level >> UNIT_TO_FINE;
        }
        self.gate.advance();

        self.route(frame, Reach::Voice, fresh, knobs);
        amp_moves
    }

    #[inline(always)]
    fn read_player(&mut self, frame: &Frame, fresh: Mask<I>) {
        let mut moving = fresh;
        for (&value, &target) in self.gestures.iter().zip(&self.gesture_targets) {
            moving |= value ^ target;
        }
        if moving.any() {
            for (value, &target) in self.gestures.iter_mut().zip(&self.gesture_targets) {
                *value = smooth(*value, target, frame.curves.smoothing, fresh);
            }
            for (&value, source) in self.gestures.iter().zip(Gestures::SOURCES) {
                self.sources[source as usize] = value;
            }
            self.sources[Source::Random as usize] = random(self.seed);
        }
        for (n, source) in Source::MACROS.into_iter().enumerate() {
            self.sources[source as usize] = frame.controls.position(Macro::Value.of(n)).into();
        }
        if frame.controls.uses(Source::Key) {
            self.sources[Source::Key as usize] = (self.pitch - frame.curves.middle_c).scale(KEY_SCALE).clamp(-ONE, ONE);
        }
    }

    #[inline(always)]
    fn run_lfos(&mut self, frame: &Frame, knobs: &Knobs<I>) {
        let values = &frame.controls.values;
        // A key that opens the gate in this block restarts its LFOs and their fade-in.
        let restarts = self.gate.open.gt(0) & self.gate.open.lt(BLOCK as i32 + 1);
        for (n, source) in Source::LFOS.into_iter().enumerate() {
            let (lfo, shared) = (&mut self.lfos[n], &frame.lfos[n]);
            let mut advance = match shared.synced_advance {
                Some(advance) => advance.into(),
                None => knobs.through(table::Lfo::Rate.of(n), &frame.curves.lfo_rate),
            };
            if restarts.any() {
                lfo.phase &= !restarts;
                lfo.cycle =
                    restarts.select(self.seed.wrapping_add(lfo.cycle).wrapping_add((n as i32 + 1) << 20), lfo.cycle);
                advance = restarts.select(
                    (advance >> octavolt_dsp::BLOCK_BITS)
                        * (V::from(BLOCK as i32 + 1) - self.gate.open).min(BLOCK as i32),
                    advance,
                );
                self.fades[n] &= !restarts;
            }
            lfo.advance(advance);
            if values.is_on(table::Lfo::Mode.of(n)) {
                *lfo = Lfo::at(shared.position);
            }
            let left = V::from(FINE_ONE) - self.fades[n];
            if left.any() {
                self.fades[n] += knobs.through(table::Lfo::Fade.of(n), &frame.tables.per_block.linear).min(left);
            }
            if frame.is_watched || frame.controls.uses(source) || (n == 0 && self.has_fixed_routes(frame, knobs)) {
                let wave = values.pick(table::Lfo::Wave.of(n), LFO_WAVES);
                self.sources[source as usize] = self.lfos[n].value(wave).scale_fine(self.fades[n]);
            }
        }
    }

    /// Whether LFO 1 may be needed outside the matrix.
    #[inline(always)]
    fn has_fixed_routes(&self, frame: &Frame, knobs: &Knobs<I>) -> bool {
        let mut needed =
            frame.controls.routes(Reach::Voice).next().is_some() || !frame.controls.note_modulated().is_empty();
        for depth in [Depth::Pitch, Depth::Width, Depth::Cutoff, Depth::Amp] {
            needed |= knobs.is_up(depth);
        }
        for n in 0..OSCILLATORS {
            needed |= knobs.is_up(Osc::WidthMod.of(n));
        }
        needed || self.vibrato().any()
    }

    /// The wheel and the host's vibrato expression together.
    #[inline(always)]
    pub fn vibrato(&self) -> Unit<V<I>> {
        (self.source(Source::Wheel) + self.gestures[Gestures::VIBRATO]).min(ONE)
    }

    #[inline(always)]
    fn route(&mut self, frame: &Frame, reach: Reach, fresh: Mask<I>, knobs: &mut Knobs<I>) {
        for (route, amount) in frame.controls.routes(reach) {
            let mut value = self.source(route.source);
            if route.scaler != Source::Off {
                value = value.scale(self.source(route.scaler));
            }
            knobs.modulate(route.destination, value.scale(amount));
        }
        for &(id, _) in frame.controls.note_modulated().iter().filter(|entry| entry.1 == reach) {
            let offset = &mut self.offsets[id.index()];
            *offset = smooth(*offset, self.offset_targets[id.index()], frame.curves.smoothing, fresh);
            knobs.modulate(id, *offset);
        }
    }
}

/// One step of a one-pole smoother that ends exactly on its target.
#[inline(always)]
fn smooth<I: Isa>(value: V<I>, target: V<I>, coefficient: Fine, snap: Mask<I>) -> V<I> {
    let change = (target - value).scale_fine(coefficient);
    (snap | change.eq(0)).select(target, value + change)
}

#[inline(always)]
fn shape<I: Isa>(frame: &Frame, knobs: &Knobs<I>, n: usize, rates: &EnvelopeRates) -> Shape<I> {
    Shape {
        attack: knobs.through(Env::Attack.of(n), &rates.linear),
        decay: knobs.through(Env::Decay.of(n), &rates.exponential),
        sustain: knobs.get(Env::Sustain.of(n)) << UNIT_TO_FINE,
        release: knobs.through(Env::Release.of(n), &rates.exponential),
        pulse: frame.controls.values.is_on(Env::Trigger.of(n)),
    }
}
