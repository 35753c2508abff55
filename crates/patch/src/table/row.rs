//! How the table is written.

use crate::range::{DisplayUnit, ParamRange, Taper};
use crate::spec::{Automation, ParamSpec, Scope, Section};
use octavolt_dsp::curve::LONGEST_TIME;

/// One of the places in which a section's controls stand, such as Osc 2.
#[derive(Clone, Copy)]
pub struct Panel {
    /// What its parameters' ids start with.
    id: &'static str,
    /// What their names start with.
    name: &'static str,
    group: &'static str,
    /// The first version of the stored formats that has it.
    pub since: u32,
}

pub const fn panel(id: &'static str, name: &'static str, group: &'static str) -> Panel {
    Panel { id, name, group, since: 1 }
}

impl Panel {
    pub const fn since(self, since: u32) -> Self {
        Self { since, ..self }
    }
}

/// The enum of a section's controls.
pub trait Controls {
    const PANELS: &[Panel];
    /// The controls on each panel.
    const COUNT: usize;

    /// Panel by panel.
    fn specs() -> Vec<ParamSpec>;
}

/// Declares a section's controls as an enum, each with its row for the panel of a given number.
macro_rules! section {
    ($(#[$doc:meta])* $name:ident on $panels:expr; $($control:ident: $row:expr,)+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($control),+
        }

        impl Controls for $name {
            const PANELS: &[Panel] = &$panels;
            const COUNT: usize = [$(Self::$control),+].len();

            fn specs() -> Vec<$crate::spec::ParamSpec> {
                let rows: [fn(usize) -> Row; Self::COUNT] = [$($row),+];
                let of_panel = |(n, &panel)| specs_of($crate::spec::Section::$name, n, panel, rows.map(|row| row(n)));
                Self::PANELS.iter().enumerate().flat_map(of_panel).collect()
            }
        }
    };
}
pub(super) use section;

/// One line of the table.
pub struct Row {
    id: &'static str,
    name: &'static str,
    label: &'static str,
    /// Whether the panel's id and name stand in front of the row's.
    has_prefix: bool,
    range: ParamRange,
    default: &'static str,
    tooltip: &'static str,
    scope: Scope,
    automation: Automation,
    bypasses_at_zero: bool,
    legacy_default: Option<&'static str>,
    /// The first version of the stored formats that has it.
    pub since: u32,
}

pub fn row(id: &'static str, name: &'static str, kind: ParamRange, default: &'static str, tip: &'static str) -> Row {
    Row {
        id,
        name,
        label: name,
        has_prefix: true,
        range: kind,
        default,
        tooltip: tip,
        scope: Scope::None,
        automation: Automation::FullRange,
        bypasses_at_zero: false,
        legacy_default: None,
        since: 1,
    }
}

impl Row {
    pub fn since(self, since: u32) -> Self {
        Self { since, ..self }
    }

    pub fn scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    pub fn label(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub fn without_prefix(self) -> Self {
        Self { has_prefix: false, ..self }
    }

    /// For a list that may grow: its lane has this many entries, and those past the list's end are spare.
    /// `old_entries` is the length of a released lane that the list has outgrown.
    pub fn lane_entries(self, entries: i32, old_entries: Option<i32>) -> Self {
        Self { automation: Automation::List { entries, old_entries }, ..self }
    }

    /// For a part of the sound's structure, which hosts do not see.
    pub fn patch_data(self) -> Self {
        Self { automation: Automation::None, ..self }
    }

    pub fn bypasses_at_zero(self) -> Self {
        Self { bypasses_at_zero: true, ..self }
    }

    /// For a row whose default would change the sound of a project from before it.
    pub fn legacy_default(self, value: &'static str) -> Self {
        Self { legacy_default: Some(value), ..self }
    }
}

/// The parameters of one panel.
pub fn specs_of(section: Section, number: usize, panel: Panel, rows: impl IntoIterator<Item = Row>) -> Vec<ParamSpec> {
    let spec = |(control, row): (usize, Row)| {
        let joined = |prefix: &str, separator: &str, own: &str| {
            let words = [if row.has_prefix { prefix } else { "" }, own];
            words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(separator)
        };
        let value = |text| row.range.parse(text).expect("every default in the table is a value");
        ParamSpec {
            id: joined(panel.id, "_", row.id),
            name: joined(panel.name, " ", row.name),
            label: row.label,
            group: panel.group,
            section,
            panel: number,
            control,
            default: value(row.default),
            legacy_default: value(row.legacy_default.unwrap_or(row.default)),
            range: row.range,
            tooltip: row.tooltip,
            scope: row.scope,
            automation: row.automation,
            bypasses_at_zero: row.bypasses_at_zero,
            since: row.since.max(panel.since),
        }
    };
    rows.into_iter().enumerate().map(spec).collect()
}

pub fn linear(low: impl Into<f64>, high: impl Into<f64>, measure: DisplayUnit) -> ParamRange {
    ParamRange::Continuous { range: [low.into(), high.into()], taper: Taper::Linear, display_unit: measure }
}

pub fn exponential(range: [f64; 2], measure: DisplayUnit) -> ParamRange {
    ParamRange::Continuous { range, taper: Taper::Exponential, display_unit: measure }
}

pub fn percent() -> ParamRange {
    linear(0, 100, DisplayUnit::Percent)
}

pub fn signed_percent() -> ParamRange {
    linear(-100, 100, DisplayUnit::Percent)
}

pub fn time() -> ParamRange {
    ParamRange::Continuous {
        range: [0.0, 1000.0 * LONGEST_TIME],
        taper: Taper::Time,
        display_unit: DisplayUnit::Milliseconds,
    }
}

/// Cents up to a number of semitones, with fine control near zero.
pub fn cents_up_to(semitones: i32) -> ParamRange {
    ParamRange::Continuous {
        range: [0.0, 100.0 * f64::from(semitones)],
        taper: Taper::Square,
        display_unit: DisplayUnit::Cents,
    }
}

pub fn steps(low: i32, high: i32, measure: DisplayUnit) -> ParamRange {
    ParamRange::Steps { range: [low, high], display_unit: measure }
}

pub fn choice<'a>(names: impl IntoIterator<Item = &'a str>) -> ParamRange {
    ParamRange::Choice(names.into_iter().map(str::to_owned).collect())
}

/// The names of a list of named values.
pub fn listed<T>(list: &[(&'static str, T)]) -> ParamRange {
    choice(list.iter().map(|entry| entry.0))
}

pub fn switch() -> ParamRange {
    choice(["Off", "On"])
}
