//! The parameters as a host sees them, and with that the one way for a list with a lane to grow.
//!
//! A host stores a lane as 0 to 1, so a longer list would move all recorded automation. The lane
//! therefore keeps the entries that it was released with. Once the list is longer, it gets a
//! companion, "… Extra", which has no lane, is saved by name and chooses the later entries. While
//! the companion is on None, the lane decides. Everything but the host sees one list.

use super::names::squash;
use super::param::ParamId;
use super::scale::Kind;
use super::spec::{Automation, Spec};
use std::sync::LazyLock;

/// The companion's first choice, which leaves the list to its lane.
const NO_LATER_ENTRY: i32 = 0;

/// How much of a parameter a host's parameter stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// All of it, or the entries on its lane.
    Main,
    /// The entries from this one on.
    Companion { first_entry: i32 },
}

pub struct HostSpec {
    pub param: ParamId,
    pub role: Role,
    pub id: String,
    pub name: String,
    pub kind: Kind,
    pub default: i32,
    pub is_automatable: bool,
    pub is_saved_by_name: bool,
    /// The first version of the stored formats that has it.
    pub since: u32,
}

pub struct HostLayout {
    /// The oldest first.
    specs: Vec<HostSpec>,
    /// For each parameter, the place of its main host parameter.
    mains: Vec<usize>,
}

static LAYOUT: LazyLock<HostLayout> = LazyLock::new(|| HostLayout::with_lanes(|spec| spec.automation));

impl HostLayout {
    pub fn get() -> &'static Self {
        &LAYOUT
    }

    /// The layout if each parameter had this automation. With shorter lanes than the table's, a
    /// test has companions for lists that have not grown.
    pub fn with_lanes(automation: impl Fn(&Spec) -> Automation) -> Self {
        let mut specs: Vec<HostSpec> = ParamId::all().flat_map(|id| host_specs(id, automation(id.spec()))).collect();
        specs.sort_by_key(|spec| spec.since);
        let mut mains = vec![0; ParamId::all().count()];
        for (place, spec) in specs.iter().enumerate().filter(|(_, spec)| spec.role == Role::Main) {
            mains[spec.param.index()] = place;
        }
        Self { specs, mains }
    }

    /// In the host's order. A companion comes after its main parameter.
    pub fn specs(&self) -> &[HostSpec] {
        &self.specs
    }

    pub fn main(&self, id: ParamId) -> &HostSpec {
        &self.specs[self.mains[id.index()]]
    }

    pub fn companions(&self) -> impl Iterator<Item = &HostSpec> {
        self.specs.iter().filter(|spec| spec.role != Role::Main)
    }

    /// Whatever the letter case and punctuation.
    pub fn find_companion(&self, name: &str) -> Option<&HostSpec> {
        self.companions().find(|spec| squash(&spec.id) == squash(name))
    }
}

impl HostSpec {
    /// What this must be set to for its parameter to have `value`. `None` for a lane that cannot
    /// choose it, and so stays where it is.
    pub fn share_of(&self, value: i32) -> Option<i32> {
        match self.role {
            Role::Main => (value <= self.kind.last()).then_some(value),
            Role::Companion { first_entry } => Some((value - first_entry + 1).max(NO_LATER_ENTRY)),
        }
    }

    /// The parameter's value while this is set to `own`. `None` for a companion that leaves it to the lane.
    pub fn value_for(&self, own: i32) -> Option<i32> {
        match self.role {
            Role::Main => Some(own),
            Role::Companion { first_entry } => (own != NO_LATER_ENTRY).then_some(first_entry + own - 1),
        }
    }
}

fn host_specs(param: ParamId, automation: Automation) -> Vec<HostSpec> {
    let spec = param.spec();
    let whole = HostSpec {
        param,
        role: Role::Main,
        id: spec.id.clone(),
        name: spec.name.clone(),
        kind: spec.kind.clone(),
        default: spec.default,
        is_automatable: automation != Automation::None,
        is_saved_by_name: spec.is_saved_by_name,
        since: spec.since,
    };
    let (Automation::FirstEntries { count, outgrown_in }, Kind::Choice(names)) = (automation, &spec.kind) else {
        return vec![whole];
    };
    let (on_lane, later) = names.split_at(count);
    if later.is_empty() {
        return vec![whole];
    }
    let mut companion = HostSpec {
        param,
        role: Role::Companion { first_entry: count as i32 },
        id: format!("{}_extra", spec.id),
        name: format!("{} Extra", spec.name),
        kind: Kind::Choice([&["None".to_owned()], later].concat()),
        default: NO_LATER_ENTRY,
        is_automatable: false,
        is_saved_by_name: true,
        since: outgrown_in.expect("a list that is longer than its lane says since when").max(spec.since),
    };
    companion.default = companion.share_of(spec.default).unwrap_or(NO_LATER_ENTRY);
    let default = if spec.default < count as i32 { spec.default } else { 0 };
    vec![HostSpec { kind: Kind::Choice(on_lane.to_vec()), default, ..whole }, companion]
}
