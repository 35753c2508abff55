//! A discrete change alters the signal path and so needs a crossfade. These functions recognise such changes.

use octavolt_dsp::fixed::{HALF, ZERO};
use octavolt_patch::table::{Macro, Polarity, Slot, Source};
use octavolt_patch::{ParamId, ParamSet, Route, Values};

/// Returns whether this change of a value can be discrete. Most changes of a continuous parameter cannot.
pub fn may_be_discrete(id: ParamId, before: i32, after: i32) -> bool {
    let touches = |off: i32| before == off || after == off;
    id.spec().is_discrete()
        || (touches(0) && (id.spec().bypasses_at_zero || id.is(Macro::Value)))
        || (touches(HALF.to_bits()) && id.is(Slot::Amount))
}

/// Returns those of the parameters that bypass a stage at zero which can be above zero in some voice.
pub fn engaged(values: &Values, note_modulated: &ParamSet) -> ParamSet {
    let mut engaged = ParamSet::default();
    let nonzero = ParamId::of_patch().filter(|&id| values.is_on(id) || note_modulated.contains(id));
    let routed = values.routes().filter(|route| is_active(route, values)).map(|route| route.destination);
    nonzero.chain(routed).filter(|id| id.spec().bypasses_at_zero).for_each(|id| engaged.insert(id));
    engaged
}

/// Returns false for a route that is bypassed, has no amount, or is multiplied by a macro that is at zero.
fn is_active(route: &Route, values: &Values) -> bool {
    let is_factor = |source| route.scaler == source || (route.source == source && route.polarity == Polarity::AsIs);
    let is_silenced_by = |(n, source)| is_factor(source) && !values.is_on(Macro::Value.of(n));
    !route.is_bypassed
        && values.amount(route.slot) != ZERO
        && !Source::MACROS.into_iter().enumerate().any(is_silenced_by)
}
