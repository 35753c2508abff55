//! A position for each parameter, which goes to a new one in a straight line.

use arrayvec::ArrayVec;
use octavolt_dsp::fixed::*;
use octavolt_patch::{PARAM_COUNT, ParamId};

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
    length: Length,
}

/// That of every ramp.
#[derive(Clone, Copy)]
struct Length {
    samples: Time,
    /// The share of it that one sample is, rounded up. It is so fine that a product with it rounds as a division would.
    share_of_sample: Fixed<56, i64>,
}

impl Ramps {
    /// Unlike the derived `clone_from`, it puts no copy on the stack.
    pub fn copy_from(&mut self, Self { positions, running, length }: &Self) {
        self.positions.copy_from_slice(positions);
        self.running.clone_from(running);
        self.length = *length;
    }

    pub fn new(rate: f64) -> Self {
        let samples = (RAMP_TIME * rate) as Time;
        let length = Length { samples, share_of_sample: Fixed::ratio(1, samples) + Fixed::from_bits(1) };
        Self { positions: [ZERO; PARAM_COUNT], running: ArrayVec::new(), length }
    }

    /// The ramp starts at `now`, on the very sample.
    pub fn start(&mut self, id: ParamId, to: Unit, now: Time) {
        match self.running.iter_mut().find(|ramp| ramp.id == id) {
            Some(ramp) => *ramp = Ramp { id, from: ramp.at(now, self.length), to, start: now },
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
            let is_over = time >= ramp.start + self.length.samples || can_jump(ramp.id);
            self.positions[ramp.id.index()] = if is_over { ramp.to } else { ramp.at(time, self.length) };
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
    fn at(&self, time: Time, length: Length) -> Unit {
        let samples_done = (time - self.start).clamp(0, length.samples) as i32;
        self.from.lerp(self.to, (length.share_of_sample * samples_done).to::<Unit>().narrow())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_is_the_exact_quotient_of_its_time_at_every_rate() {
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
