//! What the switches say about the filters.

use crate::controls::Controls;
use octavolt_dsp::filter::{self, COMB, Mode, OFF};
use octavolt_patch::table::{FILTER_FM_SOURCES, FILTERS, Filter, FilterPair, ROUTINGS, Routing};

#[derive(Clone)]
pub struct FilterPlan {
    pub routing: Routing,
    /// The slots in use. The second is left out where it would change nothing.
    pub count: usize,
    pub slots: [SlotPlan; FILTERS],
    /// Whether clipping, FM or a comb may give the wave a bias.
    pub has_dc: bool,
}

#[derive(Clone)]
pub struct SlotPlan {
    pub model: usize,
    pub mode: Mode,
    pub uses: filter::Controls,
    pub has_drive: bool,
    /// Whether the channels' cutoffs may differ.
    pub has_offset: bool,
    /// If it has FM: the oscillator that modulates it, or `None` for the noise.
    pub modulator: Option<Option<usize>>,
}

impl FilterPlan {
    pub fn new(controls: &Controls) -> Self {
        let slots: [SlotPlan; FILTERS] = std::array::from_fn(|n| SlotPlan::new(controls, n));
        let routing = controls.values.choice(FilterPair::Routing, ROUTINGS);
        let is_single = slots[1].model == OFF && !slots[1].has_drive && routing == Routing::Serial;
        let has_dc = slots.iter().any(|slot| slot.has_drive || slot.modulator.is_some() || slot.is_comb());
        Self { routing, count: if is_single { 1 } else { FILTERS }, slots, has_dc }
    }

    /// The slots whose [`LineMemory`](super::LineMemory) holds any of the sound.
    pub fn comb_slots(&self) -> impl Iterator<Item = usize> {
        (0..FILTERS).filter(|&n| self.slots[n].is_comb())
    }
}

impl SlotPlan {
    fn new(controls: &Controls, n: usize) -> Self {
        let values = &controls.values;
        let uses = values.filter_controls(n);
        let moves_cutoff = |param: Filter| controls.is_engaged(param.of(n)) && uses.cutoff.is_some();
        Self {
            model: values.get(Filter::Model.of(n)) as usize,
            mode: values.filter_mode(n),
            uses,
            has_drive: controls.is_engaged(Filter::Drive.of(n)),
            has_offset: moves_cutoff(Filter::Stereo),
            modulator: moves_cutoff(Filter::Fm).then(|| values.choice(Filter::FmSource.of(n), FILTER_FM_SOURCES)),
        }
    }

    #[inline(always)]
    pub fn is_comb(&self) -> bool {
        self.model == COMB
    }
}
