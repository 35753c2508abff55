//! What is known about each parameter.

use super::range::ParamRange;

/// Whether the matrix can modulate a parameter, and from where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    None,
    /// Each voice has its own value.
    Voice,
    /// The same, for a control of an envelope, an LFO or the glide. It is read before they move.
    Modulator,
    /// One value for all voices, so only the shared sources apply.
    Effect,
}

/// The kind of panel that a parameter is on. Each has its controls as an enum of the same name,
/// but for the effects, whose controls come from their catalogue. They are in the table's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Osc,
    OscSync,
    Mixer,
    Filter,
    FilterPair,
    FilterInput,
    Amp,
    Env,
    Lfo,
    LfoDepth,
    Shape,
    ShapePoint,
    Macro,
    Slot,
    Voice,
    Arp,
    ArpStep,
    Effect,
    Master,
    Midi,
}

/// How a host sees a parameter. Hosts store an automation lane as 0 to 1, so the values that a lane spans can never
/// change once it is released.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Automation {
    /// The host does not see it. It is patch data: a part of the sound's structure.
    None,
    /// Its lane spans every value.
    FullRange,
    /// It is a list whose lane has spare entries at its end, so that the list can grow.
    List {
        /// The entries on the lane, with the spare ones.
        entries: i32,
        /// The entries on a released lane that the list has outgrown. That lane stays, for recorded automation.
        old_entries: Option<i32>,
    },
}

pub struct ParamSpec {
    /// The name in files and in plugin state.
    pub id: String,
    /// The name that hosts show.
    pub name: String,
    /// The name within its panel. Nothing depends on it.
    pub label: &'static str,
    /// The heading that hosts and menus file it under.
    pub group: &'static str,
    pub section: Section,
    /// Which of its section's panels it is on, from zero.
    pub panel: usize,
    /// Which of that panel's controls it is.
    pub control: usize,
    pub range: ParamRange,
    pub default: i32,
    /// What it is set to by a state from before it existed.
    pub legacy_default: i32,
    pub tooltip: &'static str,
    pub scope: Scope,
    pub automation: Automation,
    /// While nothing lifts this knob from zero, what it controls is out of the signal path.
    pub bypasses_at_zero: bool,
    /// The first version of the stored formats that has it.
    pub since: u32,
}

impl ParamSpec {
    /// Whether it can take every position between two values.
    pub fn is_ramped(&self) -> bool {
        self.range.is_continuous() || self.scope != Scope::None
    }

    /// Whether it takes a crossfade to change it. What only says how keys become notes needs none.
    pub fn is_discrete(&self) -> bool {
        !self.is_ramped() && !matches!(self.section, Section::Voice | Section::Arp | Section::ArpStep | Section::Midi)
    }

    pub fn is_per_voice(&self) -> bool {
        matches!(self.scope, Scope::Voice | Scope::Modulator)
    }
}
