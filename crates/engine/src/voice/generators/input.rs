//! What a group's controls come to for one block, and what that sets each oscillator to.

use super::super::context::BlockContext;
use super::super::knobs::Knobs;
use super::super::modulators::Modulators;
use crate::voice::plan::{LEADER, SUB};
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::{Lfo, LfoWave};
use octavolt_dsp::osc::{Material, MaterialChoice, Notes, Setting, Wave};
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::table::*;

/// Full drift is 20 cents.
const MOST_DRIFT: Volts = unit(20.0 / 1200.0);
/// The widths that the PW knob's travel covers.
const WIDTH_SPAN: Unit = unit((WIDTH_PERCENT[1] - WIDTH_PERCENT[0]) / 100.0);

pub struct Input<'a, I> {
    pub context: &'a BlockContext<'a>,
    pub knobs: &'a Knobs<'a, I>,
    pub modulators: &'a Modulators<I>,
    pub notes: &'a Notes<I>,
    /// The pitch before each oscillator's own controls.
    pub pitch: Volts<V<I>>,
}

impl<'a, I: Isa> Input<'a, I> {
    /// For one of the oscillators, or for [`SUB`].
    #[inline(always)]
    pub fn setting(&self, n: usize, drifts: &[Lfo<I>; OSCILLATORS]) -> Setting<'a, I> {
        let knobs = self.knobs;
        let values = &self.context.controls.values;
        let tuned = if n == SUB { LEADER } else { n };
        let mut volts = self.pitch
            + knobs.interval(Osc::Coarse.of(tuned), COARSE_SEMITONES)
            + knobs.interval(Osc::Fine.of(tuned), 1);
        if knobs.is_up(Voice::Drift) {
            volts += drifts[tuned].value(LfoWave::SmoothRandom).scale(knobs.get(Voice::Drift)).scale(MOST_DRIFT);
        }
        let mut setting = Setting::plain(self.notes, volts);
        if n == SUB {
            setting.wave = values.choice(Mixer::SubWave, WAVES);
            setting.volts += ONE * (LOWEST_SUB_OCTAVE + values.get(Mixer::SubOctave));
            return setting;
        }
        setting.model = values.get(Osc::Model.of(n)) as usize;
        setting.wave = values.choice(Osc::Wave.of(n), WAVES);
        setting.shape = knobs.get(Osc::Shape.of(n));
        setting.color = knobs.get(Osc::Color.of(n));
        if setting.info().material != Material::None {
            setting.material = self.material(n);
        }
        if setting.wave == Wave::Pulse {
            let depth = (knobs.get(Osc::WidthMod.of(n)) + knobs.get(LfoDepth::Width)).min(ONE).half();
            let position = knobs.unclamped(Osc::Width.of(n)) + self.modulators.source(Source::Lfo1).scale(depth);
            setting.width += (position.clamp(ZERO, ONE) - HALF).scale(WIDTH_SPAN);
        }
        setting.copies = values.get(Osc::Unison.of(n)) as usize + 1;
        if setting.copies > 1 {
            setting.detune = knobs.depth(Osc::Detune.of(n), DETUNE_SEMITONES);
            setting.spread = knobs.get(Osc::Spread.of(n));
        }
        setting
    }

    #[inline(always)]
    fn material(&self, n: usize) -> MaterialChoice<'a> {
        let BlockContext { waves, controls, .. } = *self.context;
        let factory_table = factory_table(controls.values.get(Osc::Table.of(n)));
        let user_table = waves.wavetables[n].as_ref().filter(|_| factory_table.is_none());
        MaterialChoice {
            wavetable: user_table.and_then(|wave| wave.wavetable()),
            factory_table: factory_table.unwrap_or(0),
            recording: waves.samples[n].as_ref().and_then(|wave| wave.sample()),
            root: controls.values.get(Osc::Root.of(n)) as usize,
            is_looped: controls.values.is_on(Osc::Loop.of(n)),
        }
    }
}
