//! The parameters as the sound sees them: knobs ramp, and the matrix is ready to run.

use crate::patch::table::{SLOTS, Slot, Source};
use crate::patch::{PARAM_COUNT, ParamId, ParamSet, Route, Scope, Values};
use crate::switches;
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;

/// How long a knob takes to reach a new value, in seconds.
const RAMP_TIME: f64 = 0.01;

/// Samples since the engine was reset.
pub type Time = i64;

#[derive(Clone, Copy)]
struct KnobRamp {
    id: ParamId,
    from: Unit,
    to: Unit,
    start: Time,
}

#[derive(Clone)]
pub struct Controls {
    /// The switches that sound, and where each knob is going.
    pub values: Values,
    /// Where each knob stands for the current block.
    positions: [Unit; PARAM_COUNT],
    ramps: ArrayVec<KnobRamp, PARAM_COUNT>,
    ramp_samples: Time,
    /// While a leap waits for its crossfade, no knob and no controller that may leap moves.
    pub is_held: bool,
    routes: ArrayVec<(Route, Scope), SLOTS>,
    /// The knobs whose part of the signal path is switched in.
    engaged: ParamSet,
    /// For each source, whether a route reads it.
    is_used: [bool; Source::COUNT],
    /// The parameters that a host has modulated for single notes.
    note_modulated: ArrayVec<(ParamId, Scope), PARAM_COUNT>,
    note_modulated_set: ParamSet,
}

impl Controls {
    pub fn new(rate: f64) -> Self {
        let mut controls = Self {
            values: Values::default(),
            positions: [ZERO; PARAM_COUNT],
            ramps: ArrayVec::new(),
            ramp_samples: (RAMP_TIME * rate) as Time,
            is_held: false,
            routes: ArrayVec::new(),
            engaged: ParamSet::default(),
            is_used: [false; Source::COUNT],
            note_modulated: ArrayVec::new(),
            note_modulated_set: ParamSet::default(),
        };
        controls.jump_to(&Values::default());
        controls
    }

    /// Turns a knob. Its ramp starts at `now`, on the very sample.
    pub fn turn(&mut self, id: ParamId, value: i32, now: Time) {
        self.values.set(id, value);
        let to = self.values.position(id);
        match self.ramps.iter_mut().find(|ramp| ramp.id == id) {
            Some(ramp) => *ramp = KnobRamp { id, from: ramp.at(now, self.ramp_samples), to, start: now },
            None => self.ramps.push(KnobRamp { id, from: self.positions[id.index()], to, start: now }),
        }
    }

    /// Whether these values have another signal path.
    pub fn lacks_switches_of(&self, values: &Values) -> bool {
        ParamId::all().any(|id| self.values.get(id) != values.get(id) && id.spec().is_switch())
            || self.engaged != switches::engaged(values, &self.note_modulated_set)
    }

    /// Takes every knob and switch at once.
    pub fn jump_to(&mut self, values: &Values) {
        self.values.clone_from(values);
        self.ramps.clear();
        self.is_held = false;
        for id in ParamId::all() {
            self.positions[id.index()] = values.position(id);
        }
        self.engaged = switches::engaged(values, &self.note_modulated_set);
        let routes = values.routes().filter(Route::applies);
        self.routes = routes.map(|route| (route, route.destination.spec().scope)).collect();
        self.is_used = [false; Source::COUNT];
        for (route, _) in &self.routes {
            self.is_used[route.source as usize] = true;
            self.is_used[route.scaler as usize] = true;
        }
    }

    pub fn finish_ramps(&mut self) {
        self.is_held = false;
        self.update(0, |_| true);
    }

    pub fn is_ramping(&self) -> bool {
        !self.ramps.is_empty()
    }

    /// Reads every ramp at `time`. Those that `can_jump` allows go to their end.
    pub fn update(&mut self, time: Time, can_jump: impl Fn(ParamId) -> bool) {
        if self.is_held {
            return;
        }
        self.ramps.retain(|ramp| {
            let is_over = time >= ramp.start + self.ramp_samples || can_jump(ramp.id);
            self.positions[ramp.id.index()] = if is_over { ramp.to } else { ramp.at(time, self.ramp_samples) };
            !is_over
        });
    }

    /// A knob's position from 0 to 1, before modulation.
    #[inline(always)]
    pub fn position(&self, id: impl Into<ParamId>) -> Unit {
        self.positions[id.into().index()]
    }

    /// Where a knob will stand when its ramp is over.
    #[inline]
    pub fn target(&self, id: ParamId) -> Unit {
        self.ramps.iter().find(|ramp| ramp.id == id).map_or(self.position(id), |ramp| ramp.to)
    }

    /// Each knob that is ramping, and how far it has yet to go.
    #[inline(always)]
    pub fn ramps_left(&self) -> impl Iterator<Item = (ParamId, Unit)> {
        self.ramps.iter().map(|ramp| (ramp.id, ramp.to - self.position(ramp.id)))
    }

    /// Whether what this knob controls is in the signal path.
    #[inline(always)]
    pub fn is_engaged(&self, id: impl Into<ParamId>) -> bool {
        self.engaged.contains(id.into())
    }

    /// The routes to one kind of destination, each with its amount from −1 to 1.
    #[inline(always)]
    pub fn routes(&self, scope: Scope) -> impl Iterator<Item = (&Route, Unit)> {
        let routes = self.routes.iter().filter(move |(_, own)| *own == scope);
        routes.map(|(route, _)| (route, self.position(Slot::Amount.of(route.slot)) * 2 - ONE))
    }

    #[inline(always)]
    pub fn uses(&self, source: Source) -> bool {
        self.is_used[source as usize]
    }

    #[inline(always)]
    pub fn note_modulated(&self) -> &[(ParamId, Scope)] {
        &self.note_modulated
    }

    pub fn mark_note_modulated(&mut self, id: ParamId) {
        if !self.note_modulated_set.contains(id) {
            self.note_modulated_set.insert(id);
            self.note_modulated.push((id, id.spec().scope));
        }
    }

    pub fn forget_note_modulation(&mut self) {
        self.note_modulated.clear();
        self.note_modulated_set = ParamSet::default();
    }
}

impl KnobRamp {
    fn at(&self, time: Time, length: Time) -> Unit {
        self.from.lerp(self.to, Wide::ratio((time - self.start).clamp(0, length), length).narrow())
    }
}
