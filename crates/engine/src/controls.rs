//! The parameters as the sound sees them: knobs ramp, and the matrix is ready to run.

use crate::patch::table::{PARAM_COUNT, SLOTS, Slot, Source};
use crate::patch::{ParamId, ParamSet, Reach, Route, Values};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::{ONE, Unit, lerp};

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

pub struct Controls {
    /// What was last set. Choices and counts are read from here.
    pub values: Values,
    /// Where each knob stands for the current block.
    positions: [Unit; PARAM_COUNT],
    ramps: ArrayVec<KnobRamp, PARAM_COUNT>,
    ramp_samples: Time,
    routes: ArrayVec<(Route, Reach), SLOTS>,
    routes_are_stale: bool,
    /// One bit for each source that a route reads.
    used_sources: u32,
    /// The parameters that a host has modulated for single notes.
    note_modulated: ArrayVec<(ParamId, Reach), PARAM_COUNT>,
    note_modulated_set: ParamSet,
}

impl Controls {
    pub fn new(rate: f64) -> Self {
        let mut controls = Self {
            values: Values::default(),
            positions: [0; PARAM_COUNT],
            ramps: ArrayVec::new(),
            ramp_samples: (RAMP_TIME * rate) as Time,
            routes: ArrayVec::new(),
            routes_are_stale: false,
            used_sources: 0,
            note_modulated: ArrayVec::new(),
            note_modulated_set: ParamSet::default(),
        };
        for id in ParamId::all() {
            controls.positions[id.index()] = position(id, id.spec().default);
        }
        controls
    }

    /// Returns whether the value is a change. Its ramp starts at `now`, on the very sample.
    pub fn set(&mut self, id: ParamId, value: i32, now: Time) -> bool {
        let before = self.values.get(id);
        self.values.set(id, value);
        if self.values.get(id) == before {
            return false;
        }
        let spec = id.spec();
        if spec.kind.is_continuous() || spec.reach != Reach::None {
            let (from, to) = (self.positions[id.index()], position(id, self.values.get(id)));
            match self.ramps.iter_mut().find(|ramp| ramp.id == id) {
                Some(ramp) => *ramp = KnobRamp { id, from: ramp.at(now, self.ramp_samples), to, start: now },
                None => self.ramps.push(KnobRamp { id, from, to, start: now }),
            }
        }
        self.routes_are_stale |= !spec.is_automatable;
        true
    }

    /// Reads every ramp at `time`. Those that `can_jump` allows go to their end.
    pub fn update(&mut self, time: Time, can_jump: impl Fn(ParamId) -> bool) {
        self.ramps.retain(|ramp| {
            let is_over = time >= ramp.start + self.ramp_samples || can_jump(ramp.id);
            self.positions[ramp.id.index()] = if is_over { ramp.to } else { ramp.at(time, self.ramp_samples) };
            !is_over
        });
        if std::mem::take(&mut self.routes_are_stale) {
            let routes = self.values.routes().filter(Route::applies);
            self.routes = routes.map(|route| (route, route.destination.spec().reach)).collect();
            let bits = |(route, _): &(Route, Reach)| 1 << route.source as u32 | 1 << route.scaler as u32;
            self.used_sources = self.routes.iter().map(bits).fold(0, |all, bits| all | bits);
        }
    }

    /// A knob's position from 0 to 1, before modulation.
    #[inline(always)]
    pub fn position(&self, id: impl Into<ParamId>) -> Unit {
        self.positions[id.into().index()]
    }

    /// How far a knob is travelling in its current ramp.
    pub fn ramp_distance(&self, id: ParamId) -> Unit {
        let ramp = self.ramps.iter().find(|ramp| ramp.id == id && ramp.from != self.position(id));
        ramp.map_or(0, |ramp| (ramp.to - ramp.from).abs())
    }

    /// The routes to one kind of destination, each with its amount from −1 to 1.
    #[inline(always)]
    pub fn routes(&self, reach: Reach) -> impl Iterator<Item = (&Route, Unit)> {
        let routes = self.routes.iter().filter(move |entry| entry.1 == reach);
        routes.map(|(route, _)| (route, 2 * self.position(Slot::Amount.of(route.slot)) - ONE))
    }

    #[inline(always)]
    pub fn uses(&self, source: Source) -> bool {
        self.used_sources >> source as u32 & 1 != 0
    }

    pub fn note_modulated(&self) -> &[(ParamId, Reach)] {
        &self.note_modulated
    }

    pub fn mark_note_modulated(&mut self, id: ParamId) {
        if self.note_modulated_set.insert(id) {
            self.note_modulated.push((id, id.spec().reach));
        }
    }

    /// For when no voice is left to carry such modulation.
    pub fn forget_note_modulation(&mut self) {
        self.note_modulated.clear();
        self.note_modulated_set = ParamSet::default();
    }
}

impl KnobRamp {
    fn at(&self, time: Time, length: Time) -> Unit {
        lerp(self.from, self.to, ((time - self.start).clamp(0, length) * Time::from(ONE) / length) as Unit)
    }
}

fn position(id: ParamId, value: i32) -> Unit {
    let last = i64::from(id.spec().kind.last());
    ((i64::from(value) * i64::from(ONE) + last / 2) / last) as Unit
}
