//! Describes a parameter: its names, its range, its default, and how the matrix and the host can reach it.

use super::range::ParamRange;

/// Whether the matrix can modulate a parameter, and at which stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    None,
    /// Each voice has its own modulated value.
    Voice,
    /// Modulated per voice, but before the envelopes, the LFOs and the glide advance, because it controls one of them.
    Modulator,
    /// All voices share one modulated value, so sources that belong to a single note do not apply.
    Effect,
}

/// A set of controls, which may repeat on several panels. The variants are in the table's order. Each has an enum of
/// the same name in [`crate::table`], except `Effect`, whose controls come from the effects' catalogue.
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

/// How a parameter is exposed to the host. Hosts record automation as normalized values, so the range of a host
/// parameter can never change once it is released.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Automation {
    /// The parameter is patch data, which no host sees.
    None,
    /// The host parameter spans exactly the parameter's range.
    FullRange,
    /// The host parameter has spare entries after the list's last choice, so that the list can grow.
    List {
        /// The number of entries that the host sees, including the spare ones.
        entries: i32,
        /// The number of entries in a legacy parameter that the list has outgrown, which stays for recorded automation.
        legacy_entries: Option<i32>,
    },
}

pub struct ParamSpec {
    /// The key in presets and in the plugin's state.
    pub id: String,
    /// The name that hosts show.
    pub name: String,
    /// The short name that the editor shows on the panel. It is never stored.
    pub label: &'static str,
    /// The group under which hosts and menus list the parameter.
    pub group: &'static str,
    pub section: Section,
    /// The index of the parameter's panel within its section.
    pub panel: usize,
    /// The index of the parameter within its panel.
    pub control: usize,
    pub range: ParamRange,
    pub default: i32,
    /// The value that the parameter gets from a state older than `since`. It is unrelated to legacy parameters.
    pub default_in_older_states: i32,
    pub tooltip: &'static str,
    pub scope: Scope,
    pub automation: Automation,
    /// Whether the stage that this parameter controls is bypassed while the parameter is zero and unmodulated.
    pub bypasses_at_zero: bool,
    /// The first version of the preset and state formats that has the parameter.
    pub since: u32,
}

impl ParamSpec {
    /// Returns whether the engine ramps the parameter from one value to the next.
    pub fn is_ramped(&self) -> bool {
        self.range.is_continuous() || self.scope != Scope::None
    }

    /// Returns whether a change of the parameter needs a crossfade. Those that only affect note handling need none.
    pub fn is_discrete(&self) -> bool {
        !self.is_ramped() && !matches!(self.section, Section::Voice | Section::Arp | Section::ArpStep | Section::Midi)
    }

    pub fn is_per_voice(&self) -> bool {
        matches!(self.scope, Scope::Voice | Scope::Modulator)
    }
}
