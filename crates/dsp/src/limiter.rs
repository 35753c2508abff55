//! The output safety limiter. It is a memoryless soft clipper, so it cannot pump or add latency.

use crate::fixed::*;

/// Just under +6 dBFS, which the output approaches and never reaches.
const CEILING: Wide = Wide::ratio(199, 100);

/// Passes everything up to 0 dBFS unchanged, and compresses the rest along a hyperbola whose slope starts at 1.
#[inline(always)]
pub fn limit(input: Wide) -> Audio {
    let excess = input.abs() - ONE.widen();
    if excess <= Wide::ZERO {
        return input.narrow();
    }
    let headroom = CEILING - ONE.widen();
    let gap = Wide::from_bits(headroom.to_bits().pow(2) / (headroom + excess).to_bits());
    let magnitude = (CEILING - gap).narrow();
    if input < Wide::ZERO { -magnitude } else { magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limiter_is_transparent_to_0_dbfs_and_stays_below_6_dbfs() {
        for input in [ZERO, Audio::LSB, unit(-0.123), ONE, -ONE] {
            assert_eq!(limit(input.widen()), input);
        }
        let outputs: Vec<Audio> = (0..40).map(|bits| limit(ONE.widen() + Wide::from_bits(1 << bits))).collect();
        assert!(outputs.is_sorted() && outputs[0] <= ONE + Audio::LSB);
        assert!(outputs[39].real() < 10f64.powf(6.0 / 20.0));
        assert_eq!(limit(ONE.widen() * -5), -limit(ONE.widen() * 5));
    }
}
