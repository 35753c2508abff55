//! Parameter smoothing: each parameter's normalized value moves to a new target along a linear ramp.

use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;
use octavolt_patch::{PARAM_COUNT, ParamId};

const RAMP_SECONDS: f64 = 0.01;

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
    /// The normalized value of each parameter in the current block.
    values: [Unit; PARAM_COUNT],
    running: ArrayVec<Ramp, PARAM_COUNT>,
    length: RampLength,
}

/// The length that all ramps have.
#[derive(Clone, Copy)]
struct RampLength {
    samples: Time,
    /// One over `samples`, rounded up. It has enough bits that multiplying by it rounds exactly as dividing would.
    reciprocal: Fixed<56, i64>,
}

impl Ramps {
    /// Copies another set of ramps in place. The derived `clone_from` would copy through the stack.
    pub fn copy_from(&mut self, Self { values, running, length }: &Self) {
        self.values.copy_from_slice(values);
        self.running.clone_from(running);
        self.length = *length;
    }

    pub fn new(rate: f64) -> Self {
        let samples = (RAMP_SECONDS * rate) as Time;
        let length = RampLength { samples, reciprocal: Fixed::ratio(1, samples) + Fixed::from_bits(1) };
        Self { values: [ZERO; PARAM_COUNT], running: ArrayVec::new(), length }
    }

    /// Starts a ramp from the parameter's current value, at the exact sample `now`.
    pub fn start(&mut self, id: ParamId, to: Unit, now: Time) {
        match self.running.iter_mut().find(|ramp| ramp.id == id) {
            Some(ramp) => *ramp = Ramp { id, from: ramp.at(now, self.length), to, start: now },
            None => self.running.push(Ramp { id, from: self.values[id.index()], to, start: now }),
        }
    }

    pub fn jump_to(&mut self, value_of: impl Fn(ParamId) -> Unit) {
        self.running.clear();
        for id in ParamId::all() {
            self.values[id.index()] = value_of(id);
        }
    }

    /// Evaluates every ramp at `time`. The ramps for which `can_jump` is true skip to their end.
    #[inline]
    pub fn update(&mut self, time: Time, can_jump: impl Fn(ParamId) -> bool) {
        let mut index = 0;
        while let Some(ramp) = self.running.get(index) {
            let is_over = time >= ramp.start + self.length.samples || can_jump(ramp.id);
            self.values[ramp.id.index()] = if is_over { ramp.to } else { ramp.at(time, self.length) };
            if is_over {
                self.running.swap_pop(index);
            } else {
                index += 1;
            }
        }
    }

    #[inline(always)]
    pub fn value(&self, id: ParamId) -> Unit {
        self.values[id.index()]
    }

    #[inline]
    pub fn target(&self, id: ParamId) -> Unit {
        self.running.iter().find(|ramp| ramp.id == id).map_or(self.value(id), |ramp| ramp.to)
    }

    /// Returns each parameter that is ramping, with the distance left to its target.
    #[inline(always)]
    pub fn remaining(&self) -> impl Iterator<Item = (ParamId, Unit)> {
        self.running.iter().map(|ramp| (ramp.id, ramp.to - self.value(ramp.id)))
    }
}

impl Ramp {
    fn at(&self, time: Time, length: RampLength) -> Unit {
        let samples_done = (time - self.start).clamp(0, length.samples) as i32;
        self.from.lerp(self.to, (length.reciprocal * samples_done).to::<Unit>().narrow())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_equals_elapsed_time_over_length_exactly_at_every_sample_rate() {
        let id = ParamId::all().next().unwrap();
        for rate in [8000.0, 22_050.0, 44_100.0, 48_000.0, 51_200.0, 192_000.0, 767_999.0, 768_000.0] {
            let length = Ramps::new(rate).length;
            for time in 0..=length.samples {
                let ramp = Ramp { id, from: ZERO, to: ONE, start: 0 };
                assert_eq!(ramp.at(time, length), Wide::ratio(time, length.samples).narrow(), "{time} at {rate}");
            }
        }
    }
}
