//! Checks each operation against real arithmetic, on a scalar and on a vector.

use super::*;
use crate::simd::{Portable, V};
use octavolt_testing::seeded;
use proptest::prelude::*;

/// Rounds a real number down to a format.
fn floored<const F: i32>(value: f64) -> Fixed<F> {
    Fixed::from_bits((value * 2f64.powi(F)).floor() as i32)
}

proptest! {
    #![proptest_config(seeded(2000))]

    /// The factors are short enough for `f64` to hold their product exactly.
    #[test]
    fn each_result_is_the_real_one_rounded_down(a in -(1 << 24)..1 << 24, b in -(1 << 24)..1 << 24) {
        let (a, b): (Unit, Fine) = (Unit::from_bits(a), Fine::from_bits(b * 64));
        let (x, y, lanes) = (a.real(), b.real(), a.splat::<Portable>());
        prop_assert_eq!([a.scale(b), lanes.scale(b)[5]], [floored(x * y); 2]);
        prop_assert_eq!([a.times::<Fine>(b), lanes.times::<Fine>(b)[5]], [floored(x * y); 2]);
        prop_assert_eq!(lanes.scale(b.exact_mul::<8>())[5], floored(8.0 * x * y));
        prop_assert_eq!(lanes.scale(b.exact_div::<4>())[5], floored(x * y / 4.0));
        prop_assert_eq!(lanes.dot::<Unit>(b, a, FINE_ONE)[5], floored(x * y + x));
        prop_assert_eq!([b.to::<Unit>(), b.splat::<Portable>().to::<Unit>()[5]], [floored(y); 2]);
        prop_assert_eq!(lanes.exact_mul::<256>().floor()[5], (256.0 * x).floor() as i32);
        prop_assert_eq!(lanes.exact_mul::<256>().fract::<Unit>()[5], floored((256.0 * x).rem_euclid(1.0)));
        prop_assert_eq!(lanes.wrapping_to::<Phase>().unsigned_to::<Unit>()[5], floored(x.rem_euclid(1.0)));
    }

    #[test]
    fn the_other_rounding_modes_round_as_documented(a in -(1 << 24)..1 << 24, b in -(1 << 24)..1 << 24) {
        let (a, b): (Unit, Fine) = (Unit::from_bits(a), Fine::from_bits(b * 64));
        let (bits, lanes): (f64, Unit<V<Portable>>) = (a.to_bits().into(), a.into());
        prop_assert_eq!(a.attenuate(b).to_bits(), (bits * b.real()).trunc() as i32);
        prop_assert_eq!(lanes.truncating_div::<32>()[5].to_bits(), (bits / 32.0).trunc() as i32);
        prop_assert_eq!(lanes.scale_to_nearest(b)[5].to_bits(), (bits * b.real() + 0.5).floor() as i32);
        prop_assert_eq!(a.round_to::<Fixed<8>>(), floored(a.real() + 0.5 / 256.0));
    }
}
