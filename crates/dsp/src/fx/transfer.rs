//! A distortion's curve, and its mean between two inputs, which aliases far less than its value at one.

use crate::fixed::*;

/// A signal after its gain, s11.20.
pub type Driven<T = i32> = Fixed<20, T>;
/// A value of the curve, and its integral over a [`Driven`].
type Height<T = i32> = Fixed<30, T>;
type Area<T = i32> = Fixed<50, T>;

/// The table runs from this far below zero to as far above, in so many straight pieces for each unit.
const REACH: i32 = 4;
const PER_UNIT: usize = 64;
const PIECES: usize = 2 * REACH as usize * PER_UNIT;

#[derive(Clone, Copy, Default)]
struct Piece {
    area: Area<i64>,
    height: Height,
    /// For each unit of the input, halved.
    half_slope: Height,
}

pub struct Transfer {
    pieces: [Piece; PIECES + 1],
    /// It repeats beyond the table, where it would otherwise be flat.
    is_periodic: bool,
}

impl Transfer {
    /// The curve must be zero at zero, and its slope under 4.
    #[allow(clippy::float_arithmetic)]
    pub fn new(curve: impl Fn(f64) -> f64, is_periodic: bool) -> Self {
        let first = usize::from(!is_periodic);
        let height =
            |index: usize| Height::new(curve(index.clamp(first, PIECES) as f64 / PER_UNIT as f64 - f64::from(REACH)));
        let mut area = Area::<i64>::ZERO;
        let pieces = std::array::from_fn(|index| {
            let (from, to) = (height(index), height(index + 1));
            let piece = Piece { area, height: from, half_slope: (to - from) * (PER_UNIT as i32 / 2) };
            area += (from.widen() + to.widen()).exact_div::<{ 2 * PER_UNIT }>().to::<Area>();
            piece
        });
        Self { pieces, is_periodic }
    }

    /// The piece that an input lies on, and how far along. Unless it repeats, the first and the last are flat, and go on for ever.
    #[inline(always)]
    fn locate(&self, x: Driven) -> (&Piece, Driven<i64>, Area<i64>) {
        const START: Driven = Fixed::new(-REACH as f64);
        let from_start = if self.is_periodic { (x - START).modulo(START * -2) } else { x - START };
        let index = from_start.exact_mul::<PER_UNIT>().floor().clamp(0, PIECES as i32);
        let along = (from_start - index.exact_div::<PER_UNIT>().to::<Driven>()).widen();
        let piece = &self.pieces[index as usize];
        (piece, along, piece.half_slope.widen().times::<Area>(along))
    }

    pub fn value(&self, x: Driven) -> Audio {
        let (piece, _, half_rise) = self.locate(x);
        (piece.height.widen() + (half_rise * 2).to::<Height>()).to::<Audio>().narrow()
    }

    /// The input with the curve's integral up to it, to the last bit.
    #[inline(always)]
    pub fn mark(&self, x: Driven) -> Mark {
        let (piece, along, half_rise) = self.locate(x);
        Mark { x, area: piece.area + piece.height.widen().times::<Area>(along) + half_rise.scale(along) }
    }
}

#[derive(Clone, Copy)]
pub struct Mark {
    x: Driven,
    area: Area<i64>,
}

impl Mark {
    /// The curve's mean from here to another input, which must not be the same.
    #[inline(always)]
    pub fn mean_to(self, other: Self) -> Audio {
        // The fewer bits a quotient has, the sooner a processor has it.
        let area = (other.area - self.area).to::<Fixed<44>>();
        Wide::from_bits(area.to_bits().checked_div((other.x - self.x).to_bits().into()).unwrap_or(0)).narrow()
    }
}
