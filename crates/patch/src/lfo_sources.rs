//! Gives the LFOs and the drawn shapes one interface, since they share their rate, sync, fade and phase controls.

use super::param::ParamId;
use super::table::*;
use super::values::Values;

/// An LFO or a drawn shape: its matrix source and the ids of its parameters.
#[derive(Clone, Copy)]
pub struct LfoSource {
    pub source: Source,
    /// The shape's index, or `None` for an LFO.
    pub shape: Option<usize>,
    pub rate: ParamId,
    pub sync: ParamId,
    pub is_shared: ParamId,
    pub fade: ParamId,
    pub phase: ParamId,
    pub is_unipolar: ParamId,
}

macro_rules! lfo_source {
    ($section:ident, $n:literal, $source:expr, $shape:expr) => {
        LfoSource {
            source: $source,
            shape: $shape,
            rate: $section::Rate.of($n),
            sync: $section::Sync.of($n),
            is_shared: $section::Mode.of($n),
            fade: $section::Fade.of($n),
            phase: $section::Phase.of($n),
            is_unipolar: $section::Unipolar.of($n),
        }
    };
}

pub const LFO_SOURCES: [LfoSource; LFO_SOURCE_COUNT] = [
    lfo_source!(Lfo, 0, Source::Lfo1, None),
    lfo_source!(Lfo, 1, Source::Lfo2, None),
    lfo_source!(Lfo, 2, Source::Lfo3, None),
    lfo_source!(Shape, 0, Source::Shape1, Some(0)),
    lfo_source!(Shape, 1, Source::Shape2, Some(1)),
];
pub const LFO_SOURCE_COUNT: usize = LFOS + SHAPES;

impl LfoSource {
    #[inline(always)]
    pub fn mode(&self, values: &Values) -> ShapeMode {
        self.shape.map_or(ShapeMode::Lfo, |shape| values.choice(Shape::Run.of(shape), SHAPE_MODES))
    }

    /// Returns the number of Rate or Sync periods in one cycle: one for each point of a sequence, and otherwise one.
    #[inline(always)]
    pub fn periods(&self, values: &Values) -> u32 {
        self.shape
            .filter(|_| self.mode(values) == ShapeMode::Sequence)
            .map_or(1, |shape| values.point_count(shape) as u32)
    }

    /// Returns the length of a cycle in ticks (see [`TICKS_PER_BEAT`]), or zero if Sync is off.
    #[inline(always)]
    pub fn ticks(&self, values: &Values) -> u32 {
        values.choice(self.sync, DIVISIONS) * self.periods(values)
    }
}

impl Values {
    #[inline(always)]
    pub fn point_count(&self, shape: usize) -> usize {
        self.get(Shape::Points.of(shape)) as usize + 2
    }

    /// Returns whether a source ranges from −1 to 1, rather than from 0 to 1.
    pub fn is_bipolar(&self, source: Source) -> bool {
        match LFO_SOURCES.iter().find(|lfo| lfo.source == source) {
            Some(lfo) => !self.is_on(lfo.is_unipolar),
            None => matches!(source, Source::Key | Source::Bend | Source::Random | Source::Random2 | Source::Alternate),
        }
    }
}
