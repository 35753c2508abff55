//! A distortion's transfer curve and its antiderivative. The curve's mean between two inputs aliases far less.

use crate::fixed::*;

/// A signal after its gain, s11.20.
pub type Driven<T = i32> = Fixed<20, T>;
/// A value of the curve, and its integral over a [`Driven`] input.
type Height<T = i32> = Fixed<30, T>;
type Area<T = i32> = Fixed<50, T>;

/// The table spans inputs of ± this, with `PER_UNIT` linear segments for each unit.
const TABLE_RANGE: i32 = 4;
const PER_UNIT: usize = 64;
const SEGMENTS: usize = 2 * TABLE_RANGE as usize * PER_UNIT;

#[derive(Clone, Copy, Default)]
struct Segment {
    area: Area<i64>,
    height: Height,
    /// Half the slope, per unit of input.
    half_slope: Height,
}

pub struct Transfer {
    segments: [Segment; SEGMENTS + 1],
    /// The curve repeats beyond the table. Otherwise it is flat there.
    is_periodic: bool,
}

impl Transfer {
    /// Tabulates a curve, which must pass through zero and have a slope under 4.
    #[allow(clippy::float_arithmetic)]
    pub fn new(curve: impl Fn(f64) -> f64, is_periodic: bool) -> Self {
        let first = usize::from(!is_periodic);
        let height = |index: usize| {
            Height::new(curve(index.clamp(first, SEGMENTS) as f64 / PER_UNIT as f64 - f64::from(TABLE_RANGE)))
        };
        let mut area = Area::<i64>::ZERO;
        let segments = std::array::from_fn(|index| {
            let (from, to) = (height(index), height(index + 1));
            let segment = Segment { area, height: from, half_slope: (to - from) * (PER_UNIT as i32 / 2) };
            area += (from.widen() + to.widen()).exact_div::<{ 2 * PER_UNIT }>().to::<Area>();
            segment
        });
        Self { segments, is_periodic }
    }

    /// Returns an input's segment, its offset into that, and half the rise over the offset. The end segments are flat
    /// and unbounded, unless the curve repeats.
    #[inline(always)]
    fn locate(&self, x: Driven) -> (&Segment, Driven<i64>, Area<i64>) {
        const START: Driven = Fixed::new(-TABLE_RANGE as f64);
        let from_start = if self.is_periodic { (x - START).modulo(START * -2) } else { x - START };
        let index = from_start.exact_mul::<PER_UNIT>().floor().clamp(0, SEGMENTS as i32);
        let along = (from_start - index.exact_div::<PER_UNIT>().to::<Driven>()).widen();
        let segment = &self.segments[index as usize];
        (segment, along, segment.half_slope.widen().times::<Area>(along))
    }

    pub fn value(&self, x: Driven) -> Audio {
        let (segment, _, half_rise) = self.locate(x);
        (segment.height.widen() + (half_rise * 2).to::<Height>()).to::<Audio>().narrow()
    }

    /// Returns the input together with the curve's exact integral up to it.
    #[inline(always)]
    pub fn antiderivative(&self, x: Driven) -> Antiderivative {
        let (segment, along, half_rise) = self.locate(x);
        Antiderivative { x, area: segment.area + segment.height.widen().times::<Area>(along) + half_rise.scale(along) }
    }
}

#[derive(Clone, Copy)]
pub struct Antiderivative {
    x: Driven,
    area: Area<i64>,
}

impl Antiderivative {
    /// Returns the curve's mean between this input and another, which must differ.
    #[inline(always)]
    pub fn mean_to(self, other: Self) -> Audio {
        // Division is faster with fewer bits in the quotient.
        let area = (other.area - self.area).to::<Fixed<44>>();
        Wide::from_bits(area.to_bits().checked_div((other.x - self.x).to_bits().into()).unwrap_or(0)).narrow()
    }
}
