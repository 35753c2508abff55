use super::isa::Raw;
use super::*;
use octavolt_testing::seeded;
use proptest::prelude::*;

struct EveryPrimitive([Raw; 4], u32);

impl Job for EveryPrimitive {
    type Output = (Vec<Raw>, u16, i64);

    fn run<I: Isa>(self) -> Self::Output {
        let Self([a, b, c, d], shift) = self;
        let counts = b.map(|lane| lane % 40);
        let binary = [I::add, I::sub, I::and, I::or, I::xor, I::min, I::max, I::greater, I::equal];
        let shifts = [I::shift_left, I::shift_right, I::shift_right_unsigned];
        let mut results = binary.map(|primitive| primitive(a, b)).to_vec();
        results.extend(shifts.map(|primitive| primitive(a, counts)));
        results.extend([I::leading_zeros(a), I::leading_zeros(I::shift_right_unsigned(a, counts))]);
        results.extend([I::abs(a), I::mul_low(a, b), I::select(a, b, c), I::splat(a[0])]);
        results.extend([I::dot(a, b, c, d, shift), I::gather(&c, counts), I::gather(&[], a)]);
        (results, I::sign_bits(a), I::sum_of_products(a, b, shift))
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_instruction_set_matches_the_plain_loops(
        inputs in prop::array::uniform4(prop::array::uniform16(
            prop_oneof![any::<i32>(), Just(i32::MIN), Just(i32::MAX), -2..2],
        )),
        shift in 0..=32u32,
    ) {
        let expected = InstructionSet::Portable.dispatch(EveryPrimitive(inputs, shift));
        for set in InstructionSet::available() {
            prop_assert_eq!(&set.dispatch(EveryPrimitive(inputs, shift)), &expected);
        }
    }
}

#[cfg(debug_assertions)]
#[test]
fn debug_builds_catch_overflow_in_any_lane_and_a_lane_that_does_not_exist() {
    use crate::fixed::*;
    struct Fault(usize);
    impl Job for Fault {
        type Output = Unit;
        fn run<I: Isa>(self) -> Unit {
            let mut big = Unit::<V<I>>::ZERO;
            big[11] = unit(64.0);
            match self.0 {
                0 => (big + big)[11],
                1 => (big - -big)[11],
                2 => big.to::<Fine>().to::<Unit>()[11],
                3 => (big * 2)[11],
                4 => big.scale(unit(2.0))[11],
                5 => big[LANES + 11],
                _ => big[11],
            }
        }
    }
    for set in InstructionSet::available() {
        for case in 0..6 {
            assert!(std::panic::catch_unwind(|| set.dispatch(Fault(case))).is_err());
        }
        assert_eq!(set.dispatch(Fault(6)), unit(64.0));
    }
}
