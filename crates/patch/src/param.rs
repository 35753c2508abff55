//! Numbers the parameters of the table, and looks them up by name.

use super::names;
use super::range::ParamRange;
use super::spec::{ParamSpec, Scope, Section};
use super::table::*;
use octavolt_dsp::fx::{self, CatalogueControl};
use octavolt_dsp::index::within;
use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

/// A parameter's index in the table, in order of declaration. Any release may change it, so files and hosts use
/// [`ParamSpec::id`] and the order of [`ParamId::all`] instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParamId(u16);

/// Gives consecutive [`ParamId`]s to the controls of the listed sections, starting at `$first`. It also defines the
/// constant `$end`, which is the next free index, and the function `$specs`, which lists the sections' parameters.
macro_rules! assign_ids {
    ($first:expr; $end:ident, $specs:ident: $($section:ident),+) => {
        pub const $end: usize = $first $(+ $section::PANELS.len() * $section::COUNT)+;

        fn $specs() -> impl Iterator<Item = ParamSpec> {
            [$($section::specs()),+].into_iter().flatten()
        }

        assign_ids!(from $first; $($section,)+);
    };
    (from $first:expr;) => {};
    (from $first:expr; $section:ident, $($later:ident,)*) => {
        impl $section {
            /// Returns the id of this control on the panel with the given index.
            #[inline(always)]
            pub const fn of(self, panel: usize) -> ParamId {
                ParamId(($first + within(panel, Self::PANELS.len()) * Self::COUNT + self as usize) as u16)
            }
        }

        impl From<$section> for ParamId {
            #[inline(always)]
            fn from(control: $section) -> Self {
                control.of(0)
            }
        }

        assign_ids!(from $first + $section::PANELS.len() * $section::COUNT; $($later,)*);
    };
}

assign_ids!(0; EFFECTS_START, specs_before_effects: Osc, OscSync, Mixer, Filter, FilterPair, FilterInput, Amp, Env, Lfo, LfoDepth, Shape, ShapePoint, Macro, Slot, Voice, Arp, ArpStep);
assign_ids!(EFFECTS_START + fx::CONTROL_COUNT; PARAM_COUNT, specs_after_effects: Master, Midi);

impl<C: CatalogueControl> From<C> for ParamId {
    #[inline(always)]
    fn from(control: C) -> Self {
        Self::of_effect_control(control.global_index())
    }
}

struct Table {
    specs: Vec<ParamSpec>,
    /// The order in which the parameters are published: by `since`, and then as declared.
    order: Vec<ParamId>,
    /// The parameters that a matrix slot's Destination can choose, after Off.
    destinations: Vec<ParamId>,
    /// The parameters by [`names::match_key`]. An id and its name have the same key, so either finds the parameter.
    by_match_key: HashMap<String, ParamId>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| Table::new(all_specs()));

fn all_specs() -> Vec<ParamSpec> {
    specs_before_effects().chain(effect_specs()).chain(specs_after_effects()).collect()
}

impl Table {
    fn new(mut specs: Vec<ParamSpec>) -> Self {
        let mut order: Vec<ParamId> = (0..specs.len() as u16).map(ParamId).collect();
        order.sort_by_key(|id| specs[id.index()].since);
        let destinations: Vec<ParamId> =
            order.iter().copied().filter(|id| specs[id.index()].scope != Scope::None).collect();
        let targets = destinations.iter().map(|id| specs[id.index()].name.clone());
        let choices = ParamRange::Choice(std::iter::once("Off".to_owned()).chain(targets).collect());
        for slot in 0..SLOTS {
            specs[Slot::Destination.of(slot).index()].range = choices.clone();
        }
        let by_match_key = order.iter().map(|&id| (names::match_key(&specs[id.index()].id), id)).collect();
        Self { specs, order, destinations, by_match_key }
    }
}

impl ParamId {
    /// The parameters of the player's setup. The order has no meaning outside the program.
    pub const SETUP: [Self; 8] = [
        Voice::Tune.of(0),
        Voice::BendRange.of(0),
        Voice::Mpe.of(0),
        Voice::MpeRange.of(0),
        Midi::General.of(0),
        Midi::Mts.of(0),
        Midi::CcA.of(0),
        Midi::CcB.of(0),
    ];

    /// Returns every parameter, oldest first, so that a later release only adds to the end.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.order.iter().copied()
    }

    /// Returns the parameters that belong to a patch, which are all but the setup.
    pub fn of_patch() -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(|id| !id.is_setup())
    }

    /// Returns the parameter's index in [`Self::SETUP`], or `None` if it belongs to a patch.
    #[inline(always)]
    pub fn setup_index(self) -> Option<usize> {
        Self::SETUP.iter().position(|&id| id == self)
    }

    #[inline(always)]
    pub fn is_setup(self) -> bool {
        self.setup_index().is_some()
    }

    /// Clamps a stored value to the parameter's range.
    #[inline]
    pub fn clamp_value(self, value: i32) -> i32 {
        value.clamp(0, self.spec().range.max_value())
    }

    /// Returns the parameters that the matrix can modulate, in the order of [`Self::all`].
    pub fn destinations() -> &'static [Self] {
        &TABLE.destinations
    }

    /// Returns the parameters of one panel, in order of declaration.
    pub fn on_panel(section: Section, panel: usize) -> impl Iterator<Item = Self> + Clone {
        let start = TABLE.specs.partition_point(|spec| (spec.section as usize, spec.panel) < (section as usize, panel));
        (start as u16..PARAM_COUNT as u16)
            .map(Self)
            .take_while(move |id| id.spec().section == section && id.spec().panel == panel)
    }

    pub fn from_index(index: usize) -> Option<Self> {
        (index < PARAM_COUNT).then_some(Self(index as u16))
    }

    /// Returns the id of an effect's control, from its number in the effects' catalogue.
    #[inline(always)]
    pub fn of_effect_control(number: usize) -> Self {
        Self((EFFECTS_START + within(number, fx::CONTROL_COUNT)) as u16)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn spec(self) -> &'static ParamSpec {
        &TABLE.specs[self.index()]
    }

    /// Returns whether this parameter is the given control, on any panel of its section.
    pub fn is(self, control: impl Into<Self>) -> bool {
        let other = control.into().spec();
        let is_same_control = self.spec().section == other.section && self.spec().control == other.control;
        // Each effect is a panel with its own controls, so there the panel must match too.
        is_same_control && (other.section != Section::Effect || self.spec().panel == other.panel)
    }

    /// Finds a parameter by id or name, whatever the letter case and punctuation.
    pub fn find(name: &str) -> Result<Self, String> {
        TABLE.by_match_key.get(&names::match_key(name)).copied().ok_or_else(|| {
            let known = Self::all().map(|id| id.spec().name.as_str());
            format!("there is no parameter {}{}", names::quoted(name), names::suggestion(name, known))
        })
    }
}

/// The parameter that each learned MIDI controller moves, by controller number.
pub type Bindings = BTreeMap<u8, ParamId>;

/// A bit set of parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ParamSet([u64; PARAM_COUNT.div_ceil(64)]);

impl ParamSet {
    #[inline(always)]
    pub fn insert(&mut self, id: ParamId) {
        self.0[id.index() / 64] |= 1 << (id.index() % 64);
    }

    #[inline(always)]
    pub fn contains(&self, id: ParamId) -> bool {
        self.0[id.index() / 64] >> (id.index() % 64) & 1 != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_newer_row_comes_after_all_older_ones_wherever_it_is_declared() {
        let newer = Osc::Level.of(0);
        let mut specs = all_specs();
        specs[newer.index()].since = u32::MAX;
        let table = Table::new(specs);
        let moved_to_the_end =
            |list: &[ParamId]| -> Vec<_> { list.iter().copied().filter(|&id| id != newer).chain([newer]).collect() };
        assert_eq!(table.order, moved_to_the_end(&TABLE.order));
        assert_eq!(table.destinations, moved_to_the_end(&TABLE.destinations));
    }

    #[test]
    fn each_control_maps_to_the_id_of_its_row() {
        let ids = [
            Osc::Loop.of(2),
            OscSync::Sync.of(1),
            Arp::Latch.into(),
            Chorus::Mix.into(),
            Reverb::Size.into(),
            Master::Volume.into(),
        ];
        let expected = ["osc_3_loop", "osc_3_sync", "arp_latch", "chorus_mix", "reverb_size", "volume"];
        assert_eq!(ids.map(|id| id.spec().id.as_str()), expected);
        assert_eq!(TABLE.specs.len(), PARAM_COUNT);
        assert!(TABLE.specs.is_sorted_by_key(|spec| (spec.section as usize, spec.panel)));
    }

    #[cfg(debug_assertions)]
    #[test]
    #[should_panic = "index out of range"]
    fn a_panel_that_does_not_exist_fails_in_a_debug_build() {
        Osc::Level.of(std::hint::black_box(OSCILLATORS));
    }
}
