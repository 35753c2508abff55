//! The safety limiter. It has no memory and no look-ahead, so it cannot pump or add latency.

use super::fixed::{Audio, ONE, UNIT_BITS, Wide};

/// Just under +6 dBFS, which the output approaches and never reaches.
const CEILING: Wide = ONE as Wide * 199 / 100;

/// Leaves everything up to 0 dBFS untouched, and bends the rest along a hyperbola that starts
/// with the same slope.
#[inline(always)]
pub fn limit(input: Wide) -> Audio {
    let (excess, room) = (input.abs() - (1 << UNIT_BITS), CEILING - (1 << UNIT_BITS));
    if excess <= 0 {
        return input as Audio;
    }
    (input.signum() * (CEILING - room * room / (room + excess))) as Audio
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_transparent_to_full_scale_and_stops_below_six_decibels() {
        for input in [0, 1, -12_345, ONE, -ONE] {
            assert_eq!(limit(input.into()), input);
        }
        let outputs: Vec<Audio> = (0..40).map(|bits| limit(Wide::from(ONE) + (1 << bits))).collect();
        assert!(outputs.is_sorted() && outputs[0] <= ONE + 1);
        assert!(f64::from(outputs[39]) / f64::from(ONE) < 10f64.powf(6.0 / 20.0));
        assert_eq!(limit(-5 << 24), -limit(5 << 24));
    }
}
