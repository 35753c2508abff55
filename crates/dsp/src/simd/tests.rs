//! Checks every instruction set against the portable one, and the overflow checks of debug builds.

use super::*;
use bytemuck::{bytes_of, cast_slice, pod_read_unaligned};
use octavolt_testing::seeded;
use proptest::prelude::*;

type Raw = [i32; LANES];

/// Runs every primitive. A `Pair` is built from its narrow set, so this covers that set too.
struct EveryPrimitive([Raw; 4], u32);

fn vector<I: Isa>(lanes: Raw) -> I {
    pod_read_unaligned(bytes_of(&lanes))
}

impl SimdTask for EveryPrimitive {
    type Output = (Vec<i32>, u16, Vec<bool>, [i64; 4]);

    fn run<I: Isa>(self) -> Self::Output {
        let Self(inputs, shift) = self;
        let ([a, b, c, d], counts) = (inputs.map(vector::<I>), vector(inputs[1].map(|lane| lane % 40)));
        let binary = [I::add, I::sub, I::and, I::or, I::xor, I::min, I::max, I::greater, I::equal];
        let shifts = [I::shift_left, I::shift_right, I::shift_right_unsigned];
        let mut results = binary.map(|primitive| primitive(a, b)).to_vec();
        results.extend(shifts.iter().flat_map(|primitive| [primitive(a, counts), primitive(a, b)]));
        results.extend(I::synchronise([a, b]));
        results.extend([I::leading_zeros(a), I::leading_zeros(I::shift_right_unsigned(a, counts))]);
        results.extend([I::abs(a), I::mul_low(a, b), I::select(a, b, c), I::splat(inputs[0][0]), I::ZEROS, I::ONES]);
        results.extend([I::dot(a, b, c, d, shift), I::gather(&inputs[2], counts), I::gather(&[], a)]);
        for (length, indices) in [(0, counts), (1, counts), (2, counts), (LANES, counts), (LANES, a)] {
            results.extend(I::gather_pairs(&inputs[2][..length], indices));
        }
        // Each lane is tested alone, since among sixteen random lanes one is nearly always negative.
        let only = |lane: usize| std::array::from_fn(|other| if other == lane { inputs[0][lane] } else { 1 });
        let signs = (0..LANES).map(|lane| I::any_sign(vector(only(lane)))).collect();
        let [first, second, third] = [(a, b), (b, c), (c, d)].map(|(a, b)| I::products(a, b, shift));
        let totals = I::totals([first, second, third, I::add_sums(first, third)]);
        (cast_slice(&results).to_vec(), I::sign_bits(a), signs, totals)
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
        static NOTE: std::sync::Once = std::sync::Once::new();
        NOTE.call_once(|| octavolt_testing::report_skipped_sets(InstructionSet::available()));
        let expected = InstructionSet::Portable.dispatch(EveryPrimitive(inputs, shift));
        for set in InstructionSet::available() {
            prop_assert_eq!(&set.dispatch(EveryPrimitive(inputs, shift)), &expected);
        }
        let [a, b, c, d] = inputs.map(|lanes| lanes.map(i128::from));
        let exact: Raw = std::array::from_fn(|i| ((a[i] * b[i] + c[i] * d[i]) >> shift) as i32);
        let [a, b, c, d] = inputs.map(vector);
        prop_assert_eq!(bytemuck::cast::<_, Raw>(Portable::dot(a, b, c, d, shift)), exact);
    }
}

#[cfg(target_arch = "aarch64")]
#[test]
fn every_arm_processor_has_neon() {
    assert_eq!(InstructionSet::available().max(), Some(InstructionSet::Neon));
}

#[cfg(debug_assertions)]
#[test]
fn debug_builds_catch_overflow_in_any_lane_and_a_lane_that_does_not_exist() {
    use crate::fixed::*;
    struct Overflow(usize);
    impl SimdTask for Overflow {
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
    octavolt_testing::report_skipped_sets(InstructionSet::available());
    for set in InstructionSet::available() {
        for case in 0..6 {
            assert!(std::panic::catch_unwind(|| set.dispatch(Overflow(case))).is_err());
        }
        assert_eq!(set.dispatch(Overflow(6)), unit(64.0));
    }
}
