//! A position for each parameter, which goes to a new one in a straight line.

use crate::patch::{PARAM_COUNT, ParamId};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;

/// How long a knob takes to reach a new value, in seconds.
const RAMP_TIME: f64 = 0.01;

/// Samples since the engine was reset.
pub type Time = i64;

#[derive(Clone, Copy)]
struct Ramp {
    id: ParamId,
    from: Unit,
    to: Unit,
    start: Time,
}

#[derive(Clone)]
pub struct Ramps {
    /// For the current block.
    positions: [Unit; PARAM_COUNT],
    running: ArrayVec<Ramp, PARAM_COUNT>,
    samples: Time,
}

impl Ramps {
    /// Unlike the derived `clone_from`, it puts no copy on the stack.
    pub fn copy_from(&mut self, Self { positions, running, samples }: &Self) {
        self.positions.copy_from_slice(positions);
        self.running.clone_from(running);
        self.samples = *samples;
    }

    pub fn new(rate: f64) -> Self {
        Self { positions: [ZERO; PARAM_COUNT], running: ArrayVec::new(), samples: (RAMP_TIME * rate) as Time }
    }

    /// The ramp starts at `now`, on the very sample.
    pub fn start(&mut self, id: ParamId, to: Unit, now: Time) {
        match self.running.iter_mut().find(|ramp| ramp.id == id) {
            Some(ramp) => *ramp = Ramp { id, from: ramp.at(now, self.samples), to, start: now },
            None => self.running.push(Ramp { id, from: self.positions[id.index()], to, start: now }),
        }
    }

    pub fn jump_to(&mut self, position: impl Fn(ParamId) -> Unit) {
        self.running.clear();
        for id in ParamId::all() {
            self.positions[id.index()] = position(id);
        }
    }

    /// Reads every ramp at `time`. Those that `can_jump` allows go to their end.
    #[inline]
    pub fn update(&mut self, time: Time, can_jump: impl Fn(ParamId) -> bool) {
        let mut index = 0;
        while let Some(ramp) = self.running.get(index) {
            let is_over = time >= ramp.start + self.samples || can_jump(ramp.id);
            self.positions[ramp.id.index()] = if is_over { ramp.to } else { ramp.at(time, self.samples) };
            if is_over {
                self.running.swap_pop(index);
            } else {
                index += 1;
            }
        }
    }

    #[inline(always)]
    pub fn position(&self, id: ParamId) -> Unit {
        self.positions[id.index()]
    }

    #[inline]
    pub fn target(&self, id: ParamId) -> Unit {
        self.running.iter().find(|ramp| ramp.id == id).map_or(self.position(id), |ramp| ramp.to)
    }

    /// Each parameter that is ramping, and how far it has yet to go.
    #[inline(always)]
    pub fn left(&self) -> impl Iterator<Item = (ParamId, Unit)> {
        self.running.iter().map(|ramp| (ramp.id, ramp.to - self.position(ramp.id)))
    }
}

impl Ramp {
    fn at(&self, time: Time, length: Time) -> Unit {
        self.from.lerp(self.to, Wide::ratio((time - self.start).clamp(0, length), length).narrow())
    }
}
