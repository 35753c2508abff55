//! A user-drawn modulation shape: one cycle of breakpoints, joined by curves or held as steps.

use crate::fixed::*;
use crate::math::{Dividend, exp2};
use crate::simd::{Isa, V};

pub const MAX_POINTS: usize = 32;
/// At either extreme of [`Point::curve`], a segment starts this many octaves faster or slower than a straight line.
pub const CURVE_OCTAVES: i32 = 4;

/// A breakpoint and the segment from it to the next. The last segment leads back to the first point.
#[derive(Clone, Copy, Default)]
pub struct Point {
    /// From −1 to 1.
    pub level: Unit,
    /// The segment's relative length, from 0 to 1. The sum of all lengths is one cycle.
    pub length: Unit,
    /// From −1 to 1. A positive curve moves fast at first and then slows down.
    pub curve: Unit,
}

#[derive(Clone, Default)]
pub struct Shape {
    pub points: [Point; MAX_POINTS],
    pub count: usize,
    pub is_stepped: bool,
}

impl Shape {
    /// Returns the level, from −1 to 1, at a fraction of the cycle from 0 to under 1.
    #[inline(always)]
    pub fn value<I: Isa>(&self, elapsed: Unit<V<I>>) -> Unit<V<I>> {
        let points = &self.points[..self.count.min(MAX_POINTS)];
        let position = elapsed.scale(points.iter().map(|point| point.length).sum::<Unit>());
        let [mut start, mut length, mut curve, mut from, mut to] = [Unit::<V<I>>::ZERO; 5];
        let mut passed = ZERO;
        for (point, next) in points.iter().zip(points.iter().cycle().skip(1)) {
            let is_ahead = position.lt(passed);
            start = is_ahead.select(start, passed);
            length = is_ahead.select(length, point.length);
            curve = is_ahead.select(curve, point.curve);
            from = is_ahead.select(from, point.level);
            to = is_ahead.select(to, next.level);
            passed += point.length;
        }
        if self.is_stepped {
            return from;
        }
        let done = (position - start).divided_by::<Unit>(length).min(ONE);
        let weighted = done.scale(exp2(curve * CURVE_OCTAVES));
        from.lerp(to, weighted.divided_by::<Unit>(weighted + ONE - done))
    }
}
