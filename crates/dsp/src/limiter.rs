//! The safety limiter. It has no memory and no look-ahead, so it cannot pump or add latency.

use crate::fixed::*;

/// Just under +6 dBFS, which the output approaches and never reaches.
const CEILING: Wide = Wide::ratio(199, 100);

/// Leaves everything up to 0 dBFS untouched, and bends the rest along a hyperbola that starts
/// with the same slope.
#[inline(always)]
pub fn limit(input: Wide) -> Audio {
    let excess = input.abs() - ONE.widen();
    if excess <= Wide::ZERO {
        return input.narrow();
    }
    let room = CEILING - ONE.widen();
    let gap = Wide::from_bits(room.to_bits().pow(2) / (room + excess).to_bits());
    let size = (CEILING - gap).narrow();
    if input < Wide::ZERO { -size } else { size }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_transparent_to_full_scale_and_stops_below_six_decibels() {
        for input in [ZERO, Audio::LEAST, unit(-0.123), ONE, -ONE] {
            assert_eq!(limit(input.widen()), input);
        }
        let outputs: Vec<Audio> = (0..40).map(|bits| limit(ONE.widen() + Wide::from_bits(1 << bits))).collect();
        assert!(outputs.is_sorted() && outputs[0] <= ONE + Audio::LEAST);
        assert!(outputs[39].real() < 10f64.powf(6.0 / 20.0));
        assert_eq!(limit(ONE.widen() * -5), -limit(ONE.widen() * 5));
    }
}
