//! What the LFOs and the drawn shapes have in common.

use super::param::ParamId;
use super::table::*;
use super::values::Values;

/// An LFO or a shape, by its source and its controls.
#[derive(Clone, Copy)]
pub struct LfoSource {
    pub source: Source,
    /// Which shape it is, if it is one.
    pub shape: Option<usize>,
    pub rate: ParamId,
    pub sync: ParamId,
    pub is_shared: ParamId,
    pub fade: ParamId,
    pub phase: ParamId,
    pub is_unipolar: ParamId,
}

macro_rules! cycle {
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
    cycle!(Lfo, 0, Source::Lfo1, None),
    cycle!(Lfo, 1, Source::Lfo2, None),
    cycle!(Lfo, 2, Source::Lfo3, None),
    cycle!(Shape, 0, Source::Shape1, Some(0)),
    cycle!(Shape, 1, Source::Shape2, Some(1)),
];
pub const LFO_SOURCE_COUNT: usize = LFOS + SHAPES;

impl LfoSource {
    #[inline(always)]
    pub fn mode(&self, values: &Values) -> ShapeMode {
        self.shape.map_or(ShapeMode::Lfo, |shape| values.choice(Shape::Run.of(shape), SHAPE_MODES))
    }

    /// How many of the periods that Rate or Sync sets make one cycle.
    #[inline(always)]
    pub fn periods(&self, values: &Values) -> u32 {
        self.shape
            .filter(|_| self.mode(values) == ShapeMode::Sequence)
            .map_or(1, |shape| values.point_count(shape) as u32)
    }

    /// One cycle in ticks, or zero while it runs free.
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

    /// Whether a source runs from −1 to 1, rather than from 0.
    pub fn is_bipolar(&self, source: Source) -> bool {
        match LFO_SOURCES.iter().find(|cycle| cycle.source == source) {
            Some(cycle) => !self.is_on(cycle.is_unipolar),
            None => matches!(source, Source::Key | Source::Bend | Source::Random | Source::Random2 | Source::Alternate),
        }
    }
}
