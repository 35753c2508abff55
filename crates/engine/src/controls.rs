//! [`Controls`] holds the parameters in the form that rendering reads: smoothed base values and the active routes.

use crate::discrete;
use crate::ramps::{Ramps, Time};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;
use octavolt_patch::table::{SLOTS, Source};
use octavolt_patch::{PARAM_COUNT, ParamId, ParamSet, Params, Route, Scope, Values};

#[derive(Clone)]
pub struct Controls {
    /// The discrete parameters that are in effect, and the target of each continuous one.
    pub values: Values,
    base: Ramps,
    /// The part of each base value that is the host's global (not per-note) modulation.
    host_offsets: Ramps,
    /// Whether a jump is waiting for its crossfade. Until then, the parameters and controllers that can jump are
    /// frozen.
    pub is_frozen: bool,
    /// The modulation routes, grouped by the scope of their destination.
    routes: [ArrayVec<Route, SLOTS>; Scope::Effect as usize + 1],
    routed: ParamSet,
    /// The parameters that bypass a stage at zero, and whose stage is currently in the signal path.
    engaged: ParamSet,
    /// For each source, whether a route reads it.
    is_used: [bool; Source::COUNT],
    /// The parameters that a host has modulated for single notes.
    note_mods: ArrayVec<(ParamId, Scope), PARAM_COUNT>,
    note_mod_set: ParamSet,
}

impl Controls {
    pub fn new(rate: f64) -> Self {
        let mut controls = Self {
            values: Values::default(),
            base: Ramps::new(rate),
            host_offsets: Ramps::new(rate),
            is_frozen: false,
            routes: Default::default(),
            routed: ParamSet::default(),
            engaged: ParamSet::default(),
            is_used: [false; Source::COUNT],
            note_mods: ArrayVec::new(),
            note_mod_set: ParamSet::default(),
        };
        controls.jump_to(&Params::default());
        controls
    }

    /// Copies `source` in place. The derived `clone_from` would copy through an audio thread's small stack.
    pub fn copy_from(&mut self, source: &Self) {
        let Self { values, base, host_offsets, is_frozen, routes, routed, engaged, is_used, note_mods, note_mod_set } =
            source;
        self.values.clone_from(values);
        self.base.copy_from(base);
        self.host_offsets.copy_from(host_offsets);
        self.is_frozen = *is_frozen;
        self.routes.clone_from(routes);
        self.routed.clone_from(routed);
        self.engaged.clone_from(engaged);
        self.is_used = *is_used;
        self.note_mods.clone_from(note_mods);
        self.note_mod_set.clone_from(note_mod_set);
    }

    /// Starts a ramp to a parameter's new value, at the exact sample `now`.
    pub fn ramp_to(&mut self, id: ParamId, value: i32, now: Time) {
        if !id.is_setup() {
            self.values.set(id, value);
        }
        self.base.start(id, id.spec().range.normalize_fixed(value), now);
    }

    /// Sets the host's offset. It ramps in step with the base value, so that their difference stays constant.
    pub fn set_host_offset(&mut self, id: ParamId, offset: Unit, now: Time) {
        if offset != self.host_offsets.target(id) {
            self.host_offsets.start(id, offset, now);
        }
    }

    #[inline(always)]
    pub fn host_offset(&self, id: ParamId) -> Unit {
        self.host_offsets.value(id)
    }

    /// Returns whether `values` differ in a discrete parameter, or put a stage into or out of the signal path.
    pub fn needs_crossfade_to(&self, values: &Values) -> bool {
        ParamId::of_patch().any(|id| self.values.get(id) != values.get(id) && id.spec().is_discrete())
            || self.engaged != discrete::engaged(values, &self.note_mod_set)
    }

    /// Sets every parameter at once, without ramps, and rebuilds the routes.
    pub fn jump_to(&mut self, values: &Params) {
        self.values.clone_from(&values.patch);
        self.is_frozen = false;
        self.base.jump_to(|id| values.normalized(id));
        self.host_offsets.update(0, |_| true);
        self.engaged = discrete::engaged(values, &self.note_mod_set);
        self.routes.iter_mut().for_each(ArrayVec::clear);
        self.routed = ParamSet::default();
        self.is_used = [false; Source::COUNT];
        for route in values.routes().filter(Route::is_active) {
            self.routes[route.destination.spec().scope as usize].push(route);
            self.routed.insert(route.destination);
            self.is_used[route.source as usize] = true;
            self.is_used[route.scaler as usize] = true;
        }
    }

    pub fn finish_ramps(&mut self) {
        self.is_frozen = false;
        self.update(0, |_| true);
    }

    pub fn is_ramping(&self) -> bool {
        self.base.remaining().next().is_some()
    }

    /// Evaluates every ramp at `time`. The ramps for which `can_jump` is true skip to their end.
    pub fn update(&mut self, time: Time, can_jump: impl Fn(ParamId) -> bool) {
        if !self.is_frozen {
            self.base.update(time, &can_jump);
            self.host_offsets.update(time, can_jump);
        }
    }

    /// Returns a parameter's normalized value, from 0 to 1, before modulation.
    #[inline(always)]
    pub fn base_value(&self, id: impl Into<ParamId>) -> Unit {
        self.base.value(id.into())
    }

    /// Returns the normalized value that a parameter will have at the end of its ramp.
    #[inline]
    pub fn target(&self, id: ParamId) -> Unit {
        self.base.target(id)
    }

    /// Returns each parameter that is ramping, with the distance left to its target.
    #[inline(always)]
    pub fn remaining_ramps(&self) -> impl Iterator<Item = (ParamId, Unit)> {
        self.base.remaining()
    }

    /// Returns whether the stage that this parameter controls is in the signal path.
    #[inline(always)]
    pub fn is_engaged(&self, id: impl Into<ParamId>) -> bool {
        self.engaged.contains(id.into())
    }

    #[inline(always)]
    pub fn routes(&self, scope: Scope) -> &[Route] {
        &self.routes[scope as usize]
    }

    #[inline(always)]
    pub fn is_routed_to(&self, id: ParamId) -> bool {
        self.routed.contains(id)
    }

    #[inline(always)]
    pub fn uses(&self, source: Source) -> bool {
        self.is_used[source as usize]
    }

    #[inline(always)]
    pub fn note_mods(&self) -> &[(ParamId, Scope)] {
        &self.note_mods
    }

    pub fn mark_note_modulated(&mut self, id: ParamId) {
        if !self.note_mod_set.contains(id) {
            self.note_mod_set.insert(id);
            self.note_mods.push((id, id.spec().scope));
        }
    }

    pub fn clear_note_modulation(&mut self) {
        self.note_mods.clear();
        self.note_mod_set = ParamSet::default();
    }
}
