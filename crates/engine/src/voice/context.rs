//! [`BlockContext`] holds the read-only inputs that all voices share for one block.

use super::plan::RenderPlan;
use crate::controls::Controls;
use crate::crossfade::Fade;
use crate::tables::Tables;
use octavolt_dsp::curve::CachedLookup;
use octavolt_dsp::fixed::{Cycles, ONE, Phase, Unit};
use octavolt_dsp::lfo::{LfoConfig, Waveform};
use octavolt_dsp::shape::{self, MAX_POINTS};
use octavolt_patch::table::{LFO_WAVES, Lfo, SHAPE_MODES, SHAPES, Shape, ShapeMode, ShapePoint};
use octavolt_patch::{LFO_SOURCE_COUNT, LFO_SOURCES, ParamId, Values, Waves};

pub struct BlockContext<'a> {
    pub tables: &'a Tables,
    pub controls: &'a Controls,
    pub plan: &'a RenderPlan,
    pub waves: &'a Waves,
    pub lfos: &'a [GlobalLfo; LFO_SOURCE_COUNT],
    pub shapes: &'a DrawnShapes,
    pub fade: Fade,
}

/// The state of an LFO or a shape that runs independently of any note.
#[derive(Clone, Copy, Default)]
pub struct GlobalLfo {
    pub position: Cycles,
    /// The phase increment per block, if the LFO is synced to the tempo.
    pub synced_advance: Option<Phase>,
    /// The phase increment per block that Rate gives for a single period, if the LFO is not synced.
    pub free_advance: CachedLookup<Phase>,
}

/// The breakpoints of the user-drawn shapes in the current block.
#[derive(Clone, Default)]
pub struct DrawnShapes([shape::Shape; SHAPES]);

impl DrawnShapes {
    /// Updates shape `n` from its parameters. `base_value` returns a parameter's normalized value.
    pub fn read(&mut self, n: usize, values: &Values, base_value: impl Fn(ParamId) -> Unit) {
        let shape = &mut self.0[n];
        shape.count = values.point_count(n);
        shape.is_stepped = values.is_on(Shape::Steps.of(n));
        let is_even = values.choice(Shape::Run.of(n), SHAPE_MODES) == ShapeMode::Sequence;
        for (index, point) in shape.points.iter_mut().enumerate().take(shape.count) {
            let of = |control: ShapePoint| base_value(control.of(n * MAX_POINTS + index));
            *point = shape::Point {
                level: of(ShapePoint::Level) * 2 - ONE,
                length: if is_even { ONE } else { of(ShapePoint::Length) },
                curve: of(ShapePoint::Curve) * 2 - ONE,
            };
        }
    }

    /// Returns the waveform and mode of entry `n` of [`LFO_SOURCES`].
    #[inline(always)]
    pub fn lfo_config(&self, n: usize, values: &Values) -> LfoConfig<'_> {
        let lfo = &LFO_SOURCES[n];
        let waveform = match lfo.shape {
            Some(index) => Waveform::Drawn(&self.0[index]),
            None => Waveform::Wave(values.choice(Lfo::Wave.of(n), LFO_WAVES)),
        };
        LfoConfig {
            waveform,
            is_unipolar: values.is_on(lfo.is_unipolar),
            is_one_shot: lfo.mode(values) == ShapeMode::Envelope,
        }
    }
}
