//! [`VoiceInput`] gathers a group's control values for one block, and derives each oscillator's settings from them.

use crate::voice::context::BlockContext;
use crate::voice::modulators::Modulators;
use crate::voice::params::VoiceParams;
use crate::voice::plan::{MASTER_OSC, SUB};
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::{Lfo, LfoWave};
use octavolt_dsp::osc::{Notes, Setting, Wave, WaveSelection, WaveSource};
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::table::*;

/// The pitch deviation at full Drift: 20 cents.
const MAX_DRIFT: Volts = unit(20.0 / 1200.0);
/// The range of pulse widths that the PW parameter covers.
const WIDTH_SPAN: Unit = unit((WIDTH_PERCENT[1] - WIDTH_PERCENT[0]) / 100.0);

pub struct VoiceInput<'a, I> {
    pub context: &'a BlockContext<'a>,
    pub params: &'a VoiceParams<'a, I>,
    pub modulators: &'a Modulators<I>,
    pub notes: &'a Notes<I>,
    /// The voice's pitch, before each oscillator's own tuning.
    pub pitch: Volts<V<I>>,
}

impl<'a, I: Isa> VoiceInput<'a, I> {
    /// Returns the settings of oscillator `n`, which may also be [`SUB`].
    #[inline(always)]
    pub fn setting(&self, n: usize, drifts: &[Lfo<I>; OSCILLATORS]) -> Setting<'a, I> {
        let params = self.params;
        let values = &self.context.controls.values;
        let tuned = if n == SUB { MASTER_OSC } else { n };
        let mut volts = self.pitch
            + params.interval(Osc::Coarse.of(tuned), COARSE_SEMITONES)
            + params.interval(Osc::Fine.of(tuned), 1);
        if params.is_nonzero(Voice::Drift) {
            volts += drifts[tuned].value(LfoWave::SmoothRandom).scale(params.get(Voice::Drift)).scale(MAX_DRIFT);
        }
        let mut setting = Setting::neutral(self.notes, volts);
        if n == SUB {
            setting.wave = values.choice(Mixer::SubWave, WAVES);
            setting.volts += ONE * (MIN_SUB_OCTAVE + values.get(Mixer::SubOctave));
            return setting;
        }
        setting.model = values.get(Osc::Model.of(n)) as usize;
        setting.wave = values.choice(Osc::Wave.of(n), WAVES);
        setting.shape = params.get(Osc::Shape.of(n));
        setting.color = params.get(Osc::Color.of(n));
        if setting.info().source != WaveSource::None {
            setting.selection = self.wave_selection(n);
        }
        if setting.wave == Wave::Pulse {
            let depth = (params.get(Osc::WidthMod.of(n)) + params.get(LfoDepth::Width)).min(ONE).half();
            let width = params.unclamped(Osc::Width.of(n)) + self.modulators.source(Source::Lfo1).scale(depth);
            setting.width += (width.clamp(ZERO, ONE) - HALF).scale(WIDTH_SPAN);
        }
        setting.copies = values.get(Osc::Unison.of(n)) as usize + 1;
        if setting.copies > 1 {
            setting.detune = params.depth(Osc::Detune.of(n), DETUNE_SEMITONES);
            setting.spread = params.get(Osc::Spread.of(n));
        }
        setting
    }

    #[inline(always)]
    fn wave_selection(&self, n: usize) -> WaveSelection<'a> {
        let BlockContext { waves, controls, .. } = *self.context;
        let factory_table = factory_table(controls.values.get(Osc::Table.of(n)));
        let user_table = waves.wavetables[n].as_ref().filter(|_| factory_table.is_none());
        WaveSelection {
            wavetable: user_table.and_then(|wave| wave.wavetable()),
            factory_table: factory_table.unwrap_or(0),
            sample: waves.samples[n].as_ref().and_then(|wave| wave.sample()),
            root: controls.values.get(Osc::Root.of(n)) as usize,
            is_looped: controls.values.is_on(Osc::Loop.of(n)),
        }
    }
}
