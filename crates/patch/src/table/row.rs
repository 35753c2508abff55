//! Provides the building blocks of the table: sections, panels, rows and ranges. The parent module shows their use.

use crate::range::{DisplayUnit, ParamRange, Taper};
use crate::spec::{Automation, ParamSpec, Scope, Section};
use octavolt_dsp::curve::MAX_TIME_SECONDS;

/// One instance of a section's controls, such as Osc 2.
#[derive(Clone, Copy)]
pub struct Panel {
    /// The prefix of its parameters' ids. It may be empty.
    id: &'static str,
    /// The prefix of its parameters' names. It may be empty.
    name: &'static str,
    /// The group under which hosts and menus list its parameters.
    group: &'static str,
    since: u32,
}

pub const fn panel(id: &'static str, name: &'static str, group: &'static str) -> Panel {
    Panel { id, name, group, since: 1 }
}

impl Panel {
    /// Sets the first format version that has this panel. The default is 1.
    pub const fn since(self, since: u32) -> Self {
        Self { since, ..self }
    }
}

/// Implemented by the enum of each section.
pub trait SectionControls {
    const PANELS: &[Panel];
    /// The number of controls on each panel.
    const COUNT: usize;

    /// Returns the section's parameters, panel by panel.
    fn specs() -> Vec<ParamSpec>;
}

/// Declares a section: `Name on [panels];` and then `Variant: |n| row(…),` for each control. The closure gets the
/// panel's index, so that a default or a range can differ between panels.
macro_rules! section {
    ($(#[$doc:meta])* $name:ident on $panels:expr; $($control:ident: $row:expr,)+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($control),+
        }

        impl SectionControls for $name {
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

/// Declares the enum of a list parameter's choices, and a constant that lists them with their names, in order. Pass
/// the constant to [`choice_of`] for the row's range, and to `Values::choice` to read the parameter.
macro_rules! choices {
    ($(#[$doc:meta])* $name:ident in $list:ident; $($variant:ident: $text:literal),+ $(,)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant),+
        }

        pub const $list: &[(&str, $name)] = &[$(($text, $name::$variant)),+];
    };
}
pub(super) use {choices, section};

/// The declaration of one control. [`ParamSpec`] documents the fields that the two have in common.
pub struct Row {
    id: &'static str,
    name: &'static str,
    label: &'static str,
    /// Whether the panel's id and name are put in front of the row's.
    has_prefix: bool,
    range: ParamRange,
    default: i32,
    tooltip: &'static str,
    scope: Scope,
    automation: Automation,
    bypasses_at_zero: bool,
    default_in_older_states: Option<&'static str>,
    since: u32,
}

/// Declares a control that hosts can automate and the matrix cannot modulate; the methods of [`Row`] change that.
/// `id` must be `name` in lower case with underscores. `default` is text as a user would type it, such as "20 kHz".
/// `tooltip` tells a musician what the control does to the sound.
pub fn row(id: &'static str, name: &'static str, range: ParamRange, default: &str, tooltip: &'static str) -> Row {
    Row {
        id,
        name,
        label: name,
        has_prefix: true,
        default: parse_default(&range, default),
        range,
        tooltip,
        scope: Scope::None,
        automation: Automation::FullRange,
        bypasses_at_zero: false,
        default_in_older_states: None,
        since: 1,
    }
}

fn parse_default(range: &ParamRange, text: &str) -> i32 {
    range.parse(text).expect("every default in the table is a value")
}

impl Row {
    /// Sets the first format version that has this row. The default is 1, so every new row must call this.
    pub fn since(self, since: u32) -> Self {
        Self { since, ..self }
    }

    /// Makes the parameter a matrix destination.
    pub fn scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    /// Gives the editor a shorter name to show.
    pub fn label(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    /// Leaves the panel's prefix off the id and the name.
    pub fn without_prefix(self) -> Self {
        Self { has_prefix: false, ..self }
    }

    /// Lets a list grow without moving recorded automation: the host sees `entries` choices, the last ones spare.
    /// `legacy_entries` is the length of a released host parameter that the list has outgrown.
    pub fn host_entries(self, entries: i32, legacy_entries: Option<i32>) -> Self {
        Self { automation: Automation::List { entries, legacy_entries }, ..self }
    }

    /// States how many entries a list had when it was released as a host parameter without spare ones. Once the list is
    /// longer, hosts get a new parameter for it, and the released one stays for the automation recorded on it.
    pub fn released_with(self, entries: i32) -> Self {
        const NEW_HOST_ENTRIES: i32 = 64;
        if self.range.max_value() < entries { self } else { self.host_entries(NEW_HOST_ENTRIES, Some(entries)) }
    }

    /// Hides the parameter from hosts. Use it for a patch's structure, such as a route or a shape's point.
    pub fn patch_data(self) -> Self {
        Self { automation: Automation::None, ..self }
    }

    /// Declares that zero takes a stage out of the signal path, so the engine crossfades when the value leaves zero.
    pub fn bypasses_at_zero(self) -> Self {
        Self { bypasses_at_zero: true, ..self }
    }

    /// Sets the value for states older than the row, where the default would change how such a project sounds.
    pub fn default_in_older_states(self, value: &'static str) -> Self {
        Self { default_in_older_states: Some(value), ..self }
    }
}

/// Returns the parameters that `rows` give on one panel, which has the given index in its section.
pub fn specs_of(section: Section, index: usize, panel: Panel, rows: impl IntoIterator<Item = Row>) -> Vec<ParamSpec> {
    let spec = |(control, row): (usize, Row)| {
        let join = |prefix: &str, separator: &str, own: &str| {
            let words = [if row.has_prefix { prefix } else { "" }, own];
            words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(separator)
        };
        ParamSpec {
            id: join(panel.id, "_", row.id),
            name: join(panel.name, " ", row.name),
            label: row.label,
            group: panel.group,
            section,
            panel: index,
            control,
            default: row.default,
            default_in_older_states: row
                .default_in_older_states
                .map_or(row.default, |text| parse_default(&row.range, text)),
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

pub fn linear(low: impl Into<f64>, high: impl Into<f64>, display_unit: DisplayUnit) -> ParamRange {
    ParamRange::Continuous { range: [low.into(), high.into()], taper: Taper::Linear, display_unit }
}

pub fn exponential(range: [f64; 2], display_unit: DisplayUnit) -> ParamRange {
    ParamRange::Continuous { range, taper: Taper::Exponential, display_unit }
}

pub fn percent() -> ParamRange {
    linear(0, 100, DisplayUnit::Percent)
}

pub fn signed_percent() -> ParamRange {
    linear(-100, 100, DisplayUnit::Percent)
}

/// Returns the range of an envelope's times, from zero to 30 s.
pub fn time() -> ParamRange {
    ParamRange::Continuous {
        range: [0.0, 1000.0 * MAX_TIME_SECONDS],
        taper: Taper::Time,
        display_unit: DisplayUnit::Milliseconds,
    }
}

/// Returns a range in cents from zero to `semitones`, with fine control near zero.
pub fn cents_up_to(semitones: i32) -> ParamRange {
    ParamRange::Continuous {
        range: [0.0, 100.0 * f64::from(semitones)],
        taper: Taper::Square,
        display_unit: DisplayUnit::Cents,
    }
}

/// Returns a range of whole numbers, including both ends.
pub fn steps(low: i32, high: i32, display_unit: DisplayUnit) -> ParamRange {
    ParamRange::Steps { range: [low, high], display_unit }
}

pub fn choice<'a>(names: impl IntoIterator<Item = &'a str>) -> ParamRange {
    ParamRange::Choice(names.into_iter().map(str::to_owned).collect())
}

/// Returns a choice between the names of a list of (name, value) pairs.
pub fn choice_of<T>(list: &[(&'static str, T)]) -> ParamRange {
    choice(list.iter().map(|entry| entry.0))
}

pub fn switch() -> ParamRange {
    choice(["Off", "On"])
}

#[test]
fn a_list_that_outgrows_its_released_length_keeps_that_length_for_recorded_automation() {
    let automation = |released| row("", "", choice(["A", "B", "C"]), "A", "").released_with(released).automation;
    assert_eq!(automation(3), Automation::FullRange);
    assert!(matches!(automation(2), Automation::List { legacy_entries: Some(2), entries } if entries > 3));
}
