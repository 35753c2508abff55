//! The Off model, which passes the signal unchanged.

use super::prelude::*;
use crate::per_voice::Stateless;

pub struct Off;

impl Model for Off {
    const INFO: ModelInfo = ModelInfo {
        name: "Off",
        description: "The signal passes unchanged. Drive still acts.",
        self_oscillates_above: None,
        controls: |_| UsedControls::NONE,
        response: |_, _| Complex64::ONE,
    };
    type Tables = ();
    type State<I: Isa> = Stateless<I>;

    #[inline(always)]
    fn process<I: Isa>((): &(), _: &Setting<I>, _: &mut Stateless<I>, _: &mut Lines<I>, _: &mut [Block<I>]) {}

    fn copy_left_to_right<I: Isa>(_: &mut Stateless<I>) {}
}
