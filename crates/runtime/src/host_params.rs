//! The parameters as a host sees them: their order, their numeric ids and their normalized values.
//!
//! Hosts record automation as normalized values, so a host parameter's range can never change. A list that may grow
//! therefore has spare entries. If it outgrows them it gets a new host parameter, and the *legacy* one stays for the
//! automation that is already recorded.

use foldhash::fast::FixedState;
use octavolt_patch::{Automation, PARAM_COUNT, ParamId, ParamRange};
use std::collections::HashMap;
use std::sync::LazyLock;

/// The text of a spare entry at the end of a list. Such an entry selects the list's last real one.
const SPARE_ENTRY: &str = "(unused)";
const LEGACY_GROUP: &str = "Old Automation";

#[derive(Debug)]
pub struct HostParam {
    /// The index in [`Self::all`].
    pub index: usize,
    /// The id that a host's project stores. It is the same in CLAP and VST3.
    pub id: u32,
    pub name: String,
    pub group: &'static str,
    /// The synth's parameter that this one controls.
    pub param: ParamId,
    /// The highest value, including any spare entries. The lowest is zero.
    pub max_value: i32,
    pub is_legacy: bool,
}

struct Table {
    list: Vec<HostParam>,
    by_id: HashMap<u32, usize, FixedState>,
    /// By [`ParamId`]: the index of the host parameter that is not legacy. Patch data has none.
    by_param: Vec<Option<usize>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    // The parameters are declared in signal-path order, but a few are declared apart from their group.
    let declared = Vec::from_iter((0..).map_while(ParamId::from_index));
    let mut list = Vec::from_iter(declared.iter().flat_map(|&param| host_params_of(param)));
    let start_of = |group: &str| declared.iter().position(|param| param.spec().group == group).unwrap_or(usize::MAX);
    list.sort_by_cached_key(|param| start_of(param.group));
    let mut by_param = vec![None; PARAM_COUNT];
    for (index, param) in list.iter_mut().enumerate() {
        param.index = index;
        by_param[param.param.index()].get_or_insert(index);
    }
    Table { by_id: list.iter().map(|param| (param.id, param.index)).collect(), by_param, list }
});

/// Turns a text id into a numeric one: a polynomial hash with base 31, in 31 bits. Host projects store the results, so
/// this formula can never change.
pub fn hash_id(id: &str) -> u32 {
    id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) % (1 << 31)
}

fn host_params_of(param: ParamId) -> Vec<HostParam> {
    let spec = param.spec();
    let host_param = |id: &str, max_value: i32| HostParam {
        index: 0,
        id: hash_id(id),
        name: spec.name.clone(),
        group: spec.group,
        param,
        max_value,
        is_legacy: false,
    };
    match spec.automation {
        Automation::None => Vec::new(),
        Automation::FullRange => vec![host_param(&spec.id, spec.range.max_value())],
        Automation::List { entries, legacy_entries: None } => vec![host_param(&spec.id, entries - 1)],
        Automation::List { entries, legacy_entries: Some(legacy_entries) } => {
            let (name, legacy) = (format!("{} (old)", spec.name), host_param(&spec.id, legacy_entries - 1));
            let legacy = HostParam { name, group: LEGACY_GROUP, is_legacy: true, ..legacy };
            vec![host_param(&format!("{}_list", spec.id), entries - 1), legacy]
        }
    }
}

impl HostParam {
    /// Returns all host parameters in signal-path order, group by group. The legacy parameters come last.
    pub fn all() -> &'static [Self] {
        &TABLE.list
    }

    pub fn with_id(id: u32) -> Option<&'static Self> {
        TABLE.by_id.get(&id).map(|&index| &TABLE.list[index])
    }

    /// Returns a parameter's host parameter, never the legacy one. Patch data has none.
    pub fn of(param: ParamId) -> Option<&'static Self> {
        TABLE.by_param[param.index()].map(|index| &TABLE.list[index])
    }

    pub fn legacy_of(param: ParamId) -> Option<&'static Self> {
        Self::all_legacy().find(|legacy| legacy.param == param)
    }

    pub fn all_legacy() -> impl Iterator<Item = &'static Self> {
        Self::all().iter().rev().take_while(|param| param.is_legacy)
    }

    fn range(&self) -> &'static ParamRange {
        &self.param.spec().range
    }

    /// Returns the number of steps from the lowest value to the highest, or `None` for a continuous parameter.
    pub fn steps(&self) -> Option<i32> {
        (!self.range().is_continuous()).then_some(self.max_value)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.range(), ParamRange::Choice(_))
    }

    pub fn default_value(&self) -> i32 {
        self.param.spec().default
    }

    /// Converts a value to a normalized value, from 0 to 1.
    pub fn normalize(&self, value: i32) -> f32 {
        value as f32 / self.max_value as f32
    }

    /// Returns the value nearest to a normalized value. Recorded automation depends on this rounding.
    pub fn denormalize(&self, normalized: f32) -> i32 {
        ((normalized * self.max_value as f32).round() as i32).clamp(0, self.max_value)
    }

    pub fn display(&self, value: i32) -> String {
        if value > self.range().max_value() { SPARE_ENTRY.to_owned() } else { self.range().display(value) }
    }

    /// Parses a value's text. A number that is out of range is clamped.
    pub fn parse(&self, text: &str) -> Option<i32> {
        let value =
            if text == SPARE_ENTRY { Some(self.range().max_value() + 1) } else { self.range().parse_clamped(text) };
        value.filter(|&value| value <= self.max_value)
    }
}
