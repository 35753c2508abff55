//! Which generators a block needs, in what order, and where they go.

use super::filtering::FilterPlan;
use crate::controls::Controls;
use crate::patch::ParamId;
use crate::patch::table::{FEEDS, FILTERS, FM_SOURCES, Feed, Follower, Mixer, OSCILLATORS, Osc, RING_INPUTS, Routing};

/// The generators are numbered: the three oscillators, then these.
pub const SUB: usize = OSCILLATORS;
pub const NOISE: usize = SUB + 1;
pub const RING: usize = NOISE + 1;
pub const GENERATORS: usize = RING + 1;
/// The oscillator that the others sync to, and that the sub oscillator takes its pitch from.
pub const LEADER: usize = 0;

/// The knob that sets each generator's level.
pub const LEVELS: [ParamId; GENERATORS] =
    [Osc::Level.of(0), Osc::Level.of(1), Osc::Level.of(2), Mixer::Sub.of(0), Mixer::Noise.of(0), Mixer::Ring.of(0)];

/// It depends only on switches, so it is made when one changes.
#[derive(Clone)]
pub struct Plan {
    /// Whether each generator goes to the mixer.
    pub is_heard: [bool; GENERATORS],
    /// Whether its signal is used at all.
    pub is_needed: [bool; GENERATORS],
    /// Whether anything but the mixer reads it.
    pub is_tapped: [bool; GENERATORS],
    /// The generator that modulates each oscillator.
    pub modulators: [Option<usize>; OSCILLATORS],
    pub is_synced: [bool; OSCILLATORS],
    /// The oscillators, each after its master and, unless that makes a circle, its modulator.
    pub order: [usize; OSCILLATORS],
    /// The generators in the mid and the side signal of each filter's bus, one bit for each.
    pub mixes: [[u32; 2]; FILTERS],
    pub filters: FilterPlan,
}

impl Plan {
    pub fn new(controls: &Controls) -> Self {
        let values = &controls.values;
        let is_heard = LEVELS.map(|level| controls.is_engaged(level));
        let has_fm: [bool; OSCILLATORS] = std::array::from_fn(|n| controls.is_engaged(Osc::Fm.of(n)));
        let filters = FilterPlan::new(controls);
        let mut plan = Self {
            is_heard,
            is_needed: is_heard,
            is_tapped: [false; GENERATORS],
            modulators: [None; OSCILLATORS],
            is_synced: [false; OSCILLATORS],
            order: [LEADER; OSCILLATORS],
            mixes: std::array::from_fn(|filter| mix(controls, filters.routing, filter)),
            filters,
        };
        RING_INPUTS.into_iter().filter(|_| is_heard[RING]).for_each(|n| plan.tap(n));
        for modulator in plan.filters.slots.each_ref().map(|slot| slot.modulator).into_iter().flatten() {
            plan.tap(modulator.unwrap_or(NOISE));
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
        plan.order = plan.find_order();
        plan
    }

    fn tap(&mut self, n: usize) {
        self.is_needed[n] = true;
        self.is_tapped[n] = true;
    }

    /// A modulator is needed if what it modulates is, through a chain as long as all the oscillators.
    fn add_modulators(&mut self) {
        for _ in 0..OSCILLATORS {
            for n in 0..OSCILLATORS {
                if let Some(modulator) = self.modulators[n].filter(|_| self.runs(n)) {
                    self.tap(modulator);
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

    fn find_order(&self) -> [usize; OSCILLATORS] {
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

fn mix(controls: &Controls, routing: Routing, filter: usize) -> [u32; 2] {
    let values = &controls.values;
    let is_fed = |n: usize| routing != Routing::Split || values.pick(Feed::Filter.of(n), FEEDS)[filter];
    let is_wide =
        |&n: &usize| n < OSCILLATORS && values.is_on(Osc::Unison.of(n)) && controls.is_engaged(Osc::Spread.of(n));
    let members = (0..GENERATORS).filter(|&n| controls.is_engaged(LEVELS[n]) && is_fed(n));
    [members.clone().map(|n| 1 << n).sum(), members.filter(is_wide).map(|n| 1 << n).sum()]
}
