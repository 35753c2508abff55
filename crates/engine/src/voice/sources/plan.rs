//! Which sources a block needs, and in what order.

use super::*;

/// Which sources are needed in this block, and for what.
pub struct Plan {
    pub heard: [bool; RING + 1],
    pub needed: [bool; RING + 1],
    /// The mixer input that modulates each oscillator.
    pub modulators: [Option<usize>; OSCILLATORS],
    pub synced: [bool; OSCILLATORS],
}

impl<I: Isa> Sources<I> {
    #[inline(always)]
    pub(super) fn plan(&self, frame: &Frame, knobs: &Knobs<I>) -> Plan {
        let values = &frame.controls.values;
        let mut plan = Plan {
            heard: [false; RING + 1],
            needed: [false; RING + 1],
            modulators: [None; OSCILLATORS],
            synced: [false; OSCILLATORS],
        };
        for (n, id) in LEVELS.into_iter().enumerate() {
            plan.heard[n] = self.levels[n].any() || (knobs.is_up(id) && knobs.get(id).any());
        }
        plan.needed = plan.heard;
        for (n, fm_sources) in FM_SOURCES.into_iter().enumerate() {
            plan.needed[n] |= n < 2 && plan.heard[RING];
            plan.synced[n] = n > 0 && values.is_on(Follower::Sync.of(n - 1));
            if knobs.is_up(Osc::Fm.of(n)) || self.oscillators[n].is_modulated() {
                plan.modulators[n] = Some(values.pick(Osc::FmSource.of(n), fm_sources).unwrap_or(NOISE));
            }
        }
        // A modulator is needed if what it modulates is, through a chain of any length.
        for n in [1, 2, 0, 1, 2, 0] {
            let leads = n == 0 && (1..OSCILLATORS).any(|follower| plan.needed[follower] && plan.synced[follower]);
            if let Some(source) = plan.modulators[n].filter(|_| plan.needed[n] || leads) {
                plan.needed[source] = true;
            }
        }
        plan
    }
}

impl Plan {
    /// The oscillators, each after its master and, unless that makes a circle, its modulator.
    pub fn order(&self) -> [usize; OSCILLATORS] {
        let mut done = [false; OSCILLATORS];
        [(); OSCILLATORS].map(|()| {
            let is_ready = |n: &usize| self.modulators[*n].is_none_or(|source| *done.get(source).unwrap_or(&true));
            let mut waiting = (0..OSCILLATORS).filter(|&n| !done[n] && (done[0] || !self.synced[n]));
            let next = waiting.clone().find(is_ready).or(waiting.next()).unwrap_or(0);
            done[next] = true;
            next
        })
    }
}
