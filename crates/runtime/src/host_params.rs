//! The parameters as a host sees them: their order, their numeric ids, and the values on their automation lanes.

use foldhash::fast::FixedState;
use octavolt_patch::{Automation, PARAM_COUNT, ParamId, ParamRange};
use std::collections::HashMap;
use std::sync::LazyLock;

/// The text of a spare entry at the end of a list's lane. Such an entry plays the list's last one.
const SPARE_ENTRY: &str = "(unused)";
const OLD_GROUP: &str = "Old Automation";

#[derive(Debug)]
pub struct HostParam {
    /// Its position in the host's list.
    pub index: usize,
    /// The number that a host project stores. It is the same in CLAP and VST3.
    pub id: u32,
    pub name: String,
    pub group: &'static str,
    /// The parameter that it moves.
    pub param: ParamId,
    /// The highest value on its lane. The lowest is zero.
    pub max_value: i32,
    /// Whether it is a lane that its list has outgrown, which stays for the automation recorded on it.
    pub is_old: bool,
}

struct Table {
    list: Vec<HostParam>,
    by_id: HashMap<u32, usize, FixedState>,
    /// The index of each parameter's current lane. Patch data has none.
    by_param: Vec<Option<usize>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    // The table is declared along the signal path, but a few rows stand apart from their group.
    let declared = Vec::from_iter((0..).map_while(ParamId::from_index));
    let mut list = Vec::from_iter(declared.iter().flat_map(|&param| lanes_of(param)));
    let start_of = |group: &str| declared.iter().position(|param| param.spec().group == group).unwrap_or(usize::MAX);
    list.sort_by_cached_key(|lane| start_of(lane.group));
    let mut by_param = vec![None; PARAM_COUNT];
    for (index, lane) in list.iter_mut().enumerate() {
        lane.index = index;
        by_param[lane.param.index()].get_or_insert(index);
    }
    Table { by_id: list.iter().map(|lane| (lane.id, lane.index)).collect(), by_param, list }
});

/// Turns a text id into a numeric one: a polynomial hash with base 31, in 31 bits. Host projects store the results, so
/// this formula can never change.
pub fn hash_id(id: &str) -> u32 {
    id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) % (1 << 31)
}

fn lanes_of(param: ParamId) -> Vec<HostParam> {
    let spec = param.spec();
    let host_param = |id: &str, max_value: i32| HostParam {
        index: 0,
        id: hash_id(id),
        name: spec.name.clone(),
        group: spec.group,
        param,
        max_value,
        is_old: false,
    };
    match spec.automation {
        Automation::None => Vec::new(),
        Automation::FullRange => vec![host_param(&spec.id, spec.range.max_value())],
        Automation::List { entries, old_entries: None } => vec![host_param(&spec.id, entries - 1)],
        Automation::List { entries, old_entries: Some(old_entries) } => {
            let (name, legacy) = (format!("{} (old)", spec.name), host_param(&spec.id, old_entries - 1));
            let legacy = HostParam { name, group: OLD_GROUP, is_old: true, ..legacy };
            vec![host_param(&format!("{}_list", spec.id), entries - 1), legacy]
        }
    }
}

impl HostParam {
    /// Along the signal path, group by group. The old lanes come last.
    pub fn all() -> &'static [Self] {
        &TABLE.list
    }

    pub fn with_id(id: u32) -> Option<&'static Self> {
        TABLE.by_id.get(&id).map(|&index| &TABLE.list[index])
    }

    /// The current lane of a parameter. Patch data has none.
    pub fn of(param: ParamId) -> Option<&'static Self> {
        TABLE.by_param[param.index()].map(|index| &TABLE.list[index])
    }

    /// The lane that a list has outgrown, if it has.
    pub fn old_lane_of(param: ParamId) -> Option<&'static Self> {
        Self::old_lanes().find(|lane| lane.param == param)
    }

    pub fn old_lanes() -> impl Iterator<Item = &'static Self> {
        Self::all().iter().rev().take_while(|lane| lane.is_old)
    }

    fn kind(&self) -> &'static ParamRange {
        &self.param.spec().range
    }

    /// The number of steps from its lowest value to its highest, unless it is continuous.
    pub fn steps(&self) -> Option<i32> {
        (!self.kind().is_continuous()).then_some(self.max_value)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.kind(), ParamRange::Choice(_))
    }

    pub fn default_value(&self) -> i32 {
        self.param.spec().default
    }

    /// A value as a position on the lane, from 0 to 1.
    pub fn normalize(&self, value: i32) -> f32 {
        value as f32 / self.max_value as f32
    }

    /// The value nearest to a position on the lane. Recorded automation depends on this rounding.
    pub fn denormalize(&self, normalized: f32) -> i32 {
        ((normalized * self.max_value as f32).round() as i32).clamp(0, self.max_value)
    }

    pub fn display(&self, value: i32) -> String {
        if value > self.kind().max_value() { SPARE_ENTRY.to_owned() } else { self.kind().display(value) }
    }

    /// A number that is out of range stops at the end of the range.
    pub fn parse(&self, text: &str) -> Option<i32> {
        let value =
            if text == SPARE_ENTRY { Some(self.kind().max_value() + 1) } else { self.kind().parse_clamped(text) };
        value.filter(|&value| value <= self.max_value)
    }
}
