//! The one parameter table. Host parameters, presets, matrix destinations, `--set`, the editor
//! and the reference page all come from it.
//!
//! Names, ranges and the order of choices are stored by hosts, and must not change.

mod effects;
mod modulation;
mod playing;
mod sound;

pub use effects::*;
pub use modulation::*;
pub use playing::*;
pub use sound::*;

use super::param::{ParamId, Reach, Spec};
use super::scale::{Kind, Measure, Taper};
use super::text::id_of;
use octavolt_dsp::tables::LONGEST_TIME;

pub const PARAM_COUNT: usize = Master::END;

/// Declares the controls of a panel as an enum, with the rows that describe them. A panel may
/// stand several times, each with the prefix of its names and the name of its group.
macro_rules! section {
    ($(#[$doc:meta])* $name:ident from $start:expr, $panels:expr; $($control:ident: $row:expr,)+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($control),+
        }

        impl $name {
            const PANELS: &[(&str, &str)] = &$panels;
            const CONTROLS: usize = [$(Self::$control),+].len();
            pub(super) const END: usize = $start + Self::PANELS.len() * Self::CONTROLS;

            /// This control in one of the panels, counted from zero.
            #[inline(always)]
            pub const fn of(self, panel: usize) -> ParamId {
                ParamId(($start + panel % Self::PANELS.len() * Self::CONTROLS + self as usize) as u16)
            }

            pub(super) fn append(specs: &mut Vec<Spec>) {
                for (index, &panel) in Self::PANELS.iter().enumerate() {
                    let rows: [fn(usize) -> Row; Self::CONTROLS] = [$($row),+];
                    specs.extend(rows.map(|row| row(index).into_spec(panel)));
                }
            }
        }

        impl From<$name> for ParamId {
            #[inline(always)]
            fn from(control: $name) -> Self {
                control.of(0)
            }
        }
    };
}
use section;

pub(super) fn specs() -> Vec<Spec> {
    let mut specs = Vec::with_capacity(PARAM_COUNT);
    let sections = [
        Osc::append,
        Follower::append,
        Mixer::append,
        Filter::append,
        Amp::append,
        Env::append,
        Lfo::append,
        Depth::append,
        Macro::append,
        Slot::append,
        Voice::append,
        Arp::append,
        Chorus::append,
        Delay::append,
        Reverb::append,
        Master::append,
    ];
    for append in sections {
        append(&mut specs);
    }
    let modulated = specs.iter().filter(|spec| spec.reach != Reach::None).map(|spec| spec.name.clone());
    let destinations = Kind::Choice(std::iter::once("Off".to_owned()).chain(modulated).collect());
    for slot in 0..SLOTS {
        specs[Slot::Destination.of(slot).index()].kind = destinations.clone();
    }
    specs
}

/// One line of the table.
struct Row {
    label: &'static str,
    /// The full name, where it is not the panel's prefix and the label.
    name: Option<&'static str>,
    kind: Kind,
    default: &'static str,
    tip: &'static str,
    reach: Reach,
    is_automatable: bool,
}

fn row(label: &'static str, kind: Kind, default: &'static str, tip: &'static str) -> Row {
    Row { label, name: None, kind, default, tip, reach: Reach::None, is_automatable: true }
}

impl Row {
    fn reach(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    fn named(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }

    fn may_grow(self) -> Self {
        Self { is_automatable: false, ..self }
    }

    fn into_spec(self, (prefix, group): (&str, &'static str)) -> Spec {
        let Self { label, name, kind, default, tip, reach, is_automatable } = self;
        let name = name.map_or_else(|| format!("{prefix} {label}").trim().to_owned(), str::to_owned);
        let default = kind.parse(default).expect("every default in the table is a value");
        Spec { id: id_of(&name), name, label, group, kind, default, tip, reach, is_automatable }
    }
}

fn linear(low: impl Into<f64>, high: impl Into<f64>, measure: Measure) -> Kind {
    Kind::Continuous { range: [low.into(), high.into()], taper: Taper::Linear, measure }
}

fn exponential(range: [f64; 2], measure: Measure) -> Kind {
    Kind::Continuous { range, taper: Taper::Exponential, measure }
}

fn percent() -> Kind {
    linear(0, 100, Measure::Percent)
}

fn signed_percent() -> Kind {
    linear(-100, 100, Measure::Percent)
}

fn time() -> Kind {
    Kind::Continuous { range: [0.0, 1000.0 * LONGEST_TIME], taper: Taper::Time, measure: Measure::Milliseconds }
}

/// Cents up to a number of semitones, with fine control near zero.
fn cents_up_to(semitones: i32) -> Kind {
    Kind::Continuous { range: [0.0, 100.0 * f64::from(semitones)], taper: Taper::Square, measure: Measure::Cents }
}

fn steps(low: i32, high: i32, measure: Measure) -> Kind {
    Kind::Steps { range: [low, high], measure }
}

fn choice<'a>(names: impl IntoIterator<Item = &'a str>) -> Kind {
    Kind::Choice(names.into_iter().map(str::to_owned).collect())
}

/// The names of a list of named values.
fn listed<T>(list: &[(&'static str, T)]) -> Kind {
    choice(list.iter().map(|entry| entry.0))
}

fn switch() -> Kind {
    choice(["Off", "On"])
}
