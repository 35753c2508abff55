//! The render plan says which generators a block needs, in what order they run, and which filter they feed.

use super::filtering::FilterPlan;
use crate::controls::Controls;
use arrayvec::ArrayVec;
use octavolt_patch::ParamId;
use octavolt_patch::table::{
    FILTER_SENDS, FILTERS, FM_SOURCES, FilterInput, Mixer, OSCILLATORS, Osc, OscSync, RING_INPUTS, Routing,
};

/// The generator indices. The three oscillators come first.
pub const SUB: usize = OSCILLATORS;
pub const NOISE: usize = SUB + 1;
pub const RING: usize = NOISE + 1;
pub const GENERATORS: usize = RING + 1;
/// The oscillator that the others sync to, and that the sub oscillator takes its pitch from.
pub const MASTER_OSC: usize = 0;

/// The level parameter of each generator.
pub const LEVELS: [ParamId; GENERATORS] =
    [Osc::Level.of(0), Osc::Level.of(1), Osc::Level.of(2), Mixer::Sub.of(0), Mixer::Noise.of(0), Mixer::Ring.of(0)];

/// The plan depends only on discrete parameters, so it is rebuilt only after a discrete change.
#[derive(Clone)]
pub struct RenderPlan {
    /// The generators that go to the mixer, one bit for each.
    pub mixed: u32,
    /// For each generator, whether anything uses its signal.
    pub is_needed: [bool; GENERATORS],
    /// For each generator, whether anything other than the mixer reads it.
    pub is_tapped: [bool; GENERATORS],
    /// The oscillators in rendering order. Each follows its sync master and, unless the FM routing is a loop, its
    /// modulator. The sub oscillator is last.
    pub passes: ArrayVec<OscPass, { OSCILLATORS + 1 }>,
    /// The oscillators whose output is kept as an FM source for the next block, one bit for each.
    pub delayed: u32,
    /// The generators in the mid and the side signal of each filter's bus, one bit for each.
    pub bus_inputs: [[u32; 2]; FILTERS],
    pub filters: FilterPlan,
}

/// The rendering of oscillator `n`, with its FM source and its role in hard sync.
#[derive(Clone, Copy)]
pub struct OscPass {
    pub n: usize,
    pub modulator: FmSource,
    pub sync: SyncRole,
}

#[derive(Clone, Copy)]
pub enum FmSource {
    None,
    /// A generator that has already been rendered in this block.
    Current(usize),
    /// The previous block of an oscillator that is rendered later.
    Delayed(usize),
}

#[derive(Clone, Copy)]
pub enum SyncRole {
    Free,
    Master,
    Synced,
}

/// The FM and sync connections between the oscillators.
#[derive(Default)]
struct OscGraph {
    /// The generator that modulates each oscillator.
    modulators: [Option<usize>; OSCILLATORS + 1],
    is_synced: [bool; OSCILLATORS + 1],
}

impl RenderPlan {
    pub fn new(controls: &Controls) -> Self {
        let is_mixed = LEVELS.map(|level| controls.is_engaged(level));
        let filters = FilterPlan::new(controls);
        let mut plan = Self {
            mixed: (0..GENERATORS).filter(|&n| is_mixed[n]).map(|n| 1 << n).sum(),
            is_needed: is_mixed,
            is_tapped: [false; GENERATORS],
            passes: ArrayVec::new(),
            delayed: 0,
            bus_inputs: std::array::from_fn(|filter| bus_inputs(controls, filters.routing, filter)),
            filters,
        };
        RING_INPUTS.into_iter().filter(|_| is_mixed[RING]).for_each(|n| plan.tap(n));
        for modulator in plan.filters.slots.each_ref().map(|slot| slot.modulator).into_iter().flatten() {
            plan.tap(modulator.unwrap_or(NOISE));
        }
        let graph = OscGraph::new(controls);
        plan.add_modulators(&graph);
        plan.add_passes(&graph);
        plan
    }

    fn tap(&mut self, n: usize) {
        self.is_needed[n] = true;
        self.is_tapped[n] = true;
    }

    /// Marks the FM sources of the needed oscillators as needed, following chains through all the oscillators.
    fn add_modulators(&mut self, graph: &OscGraph) {
        for _ in 0..OSCILLATORS {
            for n in 0..OSCILLATORS {
                if let Some(modulator) = graph.modulators[n].filter(|_| self.must_run(n, graph)) {
                    self.tap(modulator);
                }
            }
        }
    }

    fn add_passes(&mut self, graph: &OscGraph) {
        let mut is_done = [false; GENERATORS];
        is_done[NOISE] = true;
        for n in graph.find_order().into_iter().chain([SUB]) {
            is_done[n] = true;
            if !self.must_run(n, graph) {
                continue;
            }
            let modulator = match graph.modulators[n] {
                None => FmSource::None,
                Some(modulator) if is_done[modulator] => FmSource::Current(modulator),
                Some(modulator) => {
                    self.delayed |= 1 << modulator;
                    FmSource::Delayed(modulator)
                }
            };
            let other_role = if graph.is_synced[n] { SyncRole::Synced } else { SyncRole::Free };
            let sync = if self.is_sync_master(n, graph) { SyncRole::Master } else { other_role };
            self.passes.push(OscPass { n, modulator, sync });
        }
    }

    /// Returns whether oscillator `n` is the sync master of an oscillator that is needed.
    fn is_sync_master(&self, n: usize, graph: &OscGraph) -> bool {
        n == MASTER_OSC && (0..OSCILLATORS).any(|other| self.is_needed[other] && graph.is_synced[other])
    }

    /// Returns whether oscillator `n` has to run. Even an unheard sync master must, to supply its phase resets.
    fn must_run(&self, n: usize, graph: &OscGraph) -> bool {
        self.is_needed[n] || self.is_sync_master(n, graph)
    }
}

impl OscGraph {
    fn new(controls: &Controls) -> Self {
        let (values, mut graph) = (&controls.values, Self::default());
        for (n, sources) in FM_SOURCES.into_iter().enumerate() {
            graph.is_synced[n] = n != MASTER_OSC && values.is_on(OscSync::Sync.of(n - 1));
            if controls.is_engaged(Osc::Fm.of(n)) {
                graph.modulators[n] = Some(values.choice(Osc::FmSource.of(n), sources).unwrap_or(NOISE));
            }
        }
        graph
    }

    fn find_order(&self) -> [usize; OSCILLATORS] {
        let mut is_done = [false; OSCILLATORS];
        [(); OSCILLATORS].map(|()| {
            let is_ready =
                |&n: &usize| self.modulators[n].is_none_or(|modulator| modulator == NOISE || is_done[modulator]);
            let mut waiting = (0..OSCILLATORS).filter(|&n| !is_done[n] && (is_done[MASTER_OSC] || !self.is_synced[n]));
            let next = waiting.clone().find(is_ready).or(waiting.next()).unwrap_or(MASTER_OSC);
            is_done[next] = true;
            next
        })
    }
}

fn bus_inputs(controls: &Controls, routing: Routing, filter: usize) -> [u32; 2] {
    let values = &controls.values;
    let is_fed = |n: usize| routing != Routing::Split || values.choice(FilterInput::Filter.of(n), FILTER_SENDS)[filter];
    let is_wide =
        |&n: &usize| n < OSCILLATORS && values.is_on(Osc::Unison.of(n)) && controls.is_engaged(Osc::Spread.of(n));
    let members = (0..GENERATORS).filter(|&n| controls.is_engaged(LEVELS[n]) && is_fed(n));
    [members.clone().map(|n| 1 << n).sum(), members.filter(is_wide).map(|n| 1 << n).sum()]
}
