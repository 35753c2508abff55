//! The filter plan holds what the discrete parameters decide about the filter section.

use crate::controls::Controls;
use octavolt_dsp::filter::{self, COMB, Mode, OFF};
use octavolt_patch::table::{FILTER_FM_SOURCES, FILTERS, Filter, FilterPair, ROUTINGS, Routing};

#[derive(Clone)]
pub struct FilterPlan {
    pub routing: Routing,
    /// The number of slots in use. The second is skipped if it would change nothing.
    pub count: usize,
    pub slots: [SlotPlan; FILTERS],
    /// Whether clipping, FM or a comb may add a DC offset.
    pub has_dc: bool,
}

#[derive(Clone)]
pub struct SlotPlan {
    pub model: usize,
    pub mode: Mode,
    pub uses: filter::UsedControls,
    pub has_drive: bool,
    /// Whether the left and right cutoffs may differ.
    pub has_stereo_offset: bool,
    /// `None` without filter FM. Otherwise the modulating oscillator, or `Some(None)` for the noise.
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

    /// Returns the slots that are combs, and so keep state in [`DelayMemory`](super::DelayMemory).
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
            has_stereo_offset: moves_cutoff(Filter::Stereo),
            modulator: moves_cutoff(Filter::Fm).then(|| values.choice(Filter::FmSource.of(n), FILTER_FM_SOURCES)),
        }
    }

    #[inline(always)]
    pub fn is_comb(&self) -> bool {
        self.model == COMB
    }
}
