//! Which generators a block needs, and in what order.

use super::input::{GENERATORS, LEADER, NOISE, RING};
use crate::controls::Controls;
use crate::patch::ParamId;
use crate::patch::table::{FM_SOURCES, Follower, Mixer, OSCILLATORS, Osc, RING_INPUTS};

/// The knob that sets each generator's level.
pub const LEVELS: [ParamId; GENERATORS] =
    [Osc::Level.of(0), Osc::Level.of(1), Osc::Level.of(2), Mixer::Sub.of(0), Mixer::Noise.of(0), Mixer::Ring.of(0)];

pub struct Plan {
    /// Whether each generator goes to the mixer.
    pub is_heard: [bool; GENERATORS],
    /// Whether its signal is used at all.
    pub is_needed: [bool; GENERATORS],
    /// The generator that modulates each oscillator.
    pub modulators: [Option<usize>; OSCILLATORS],
    pub is_synced: [bool; OSCILLATORS],
}

impl Plan {
    #[inline(always)]
    pub fn new(controls: &Controls) -> Self {
        let values = &controls.values;
        let is_heard = LEVELS.map(|level| controls.is_engaged(level));
        let has_fm: [bool; OSCILLATORS] = std::array::from_fn(|n| controls.is_engaged(Osc::Fm.of(n)));
        let mut plan =
            Self { is_heard, is_needed: is_heard, modulators: [None; OSCILLATORS], is_synced: [false; OSCILLATORS] };
        for n in RING_INPUTS {
            plan.is_needed[n] |= is_heard[RING];
        }
        for n in 0..OSCILLATORS {
            plan.is_synced[n] = n != LEADER && values.is_on(Follower::Sync.of(n - 1));
            if has_fm[n] {
                plan.modulators[n] = Some(values.pick(Osc::FmSource.of(n), FM_SOURCES[n]).unwrap_or(NOISE));
            }
        }
        if has_fm.contains(&true) {
            plan.add_modulators();
        }
        plan
    }

    /// A modulator is needed if what it modulates is, through a chain as long as all the oscillators.
    fn add_modulators(&mut self) {
        for _ in 0..OSCILLATORS {
            for n in 0..OSCILLATORS {
                if let Some(modulator) = self.modulators[n].filter(|_| self.runs(n)) {
                    self.is_needed[modulator] = true;
                }
            }
        }
    }

    /// Whether this oscillator is the master of one that is needed.
    #[inline(always)]
    pub fn leads(&self, n: usize) -> bool {
        n == LEADER && (0..OSCILLATORS).any(|follower| self.is_needed[follower] && self.is_synced[follower])
    }

    /// Whether this oscillator has to run, if only for its cycle.
    #[inline(always)]
    pub fn runs(&self, n: usize) -> bool {
        self.is_needed[n] || self.leads(n)
    }

    /// The oscillators, each after its master and, unless that makes a circle, its modulator.
    pub fn order(&self) -> [usize; OSCILLATORS] {
        let mut is_done = [false; OSCILLATORS];
        [(); OSCILLATORS].map(|()| {
            let is_ready =
                |&n: &usize| self.modulators[n].is_none_or(|modulator| modulator == NOISE || is_done[modulator]);
            let mut waiting = (0..OSCILLATORS).filter(|&n| !is_done[n] && (is_done[LEADER] || !self.is_synced[n]));
            let next = waiting.clone().find(is_ready).or(waiting.next()).unwrap_or(LEADER);
            is_done[next] = true;
            next
        })
    }
}
