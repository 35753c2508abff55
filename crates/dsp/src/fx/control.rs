//! How an effect describes its controls, and how it reads them.

use crate::fixed::Unit;
use std::marker::PhantomData;

/// What a control's travel stands for. Frequencies, times and numbers run exponentially between their ends.
#[derive(Clone, Copy)]
pub enum Range {
    /// Straight from zero to this many per cent.
    Percent(f64),
    Hertz([f64; 2]),
    Seconds([f64; 2]),
    Milliseconds([f64; 2]),
    /// Straight from zero to this many milliseconds.
    MillisecondsUpTo(f64),
    /// Straight between these.
    Decibels([f64; 2]),
    /// A bare number, such as a ratio.
    Number([f64; 2]),
    Switch,
    Choice(&'static [&'static str]),
    /// From the first place in the rack to the last.
    Place,
    /// Off, or a note length at the song's tempo.
    NoteLength,
}

#[derive(Clone, Copy)]
pub struct ControlInfo {
    /// After the effect's own id, this is what files and hosts store.
    pub id: &'static str,
    pub name: &'static str,
    pub range: Range,
    /// As a user would type it.
    pub default: &'static str,
    pub tip: &'static str,
    /// The effect's switch that takes this control's place while it is on.
    pub replaced_by: Option<usize>,
    /// The first version of the stored formats that has it.
    pub since: u32,
}

/// Where the controls of all effects stand. They are numbered through the whole catalogue.
pub trait ControlValues {
    /// From 0 to 1, with its modulation. A switch passes through the positions between, too.
    fn position(&self, control: usize) -> Unit;
    /// The entry of a list, from zero.
    fn choice(&self, control: usize) -> usize;
    /// A note length in samples, unless it is off.
    fn note_length(&self, control: usize) -> Option<usize>;
}

/// An effect's controls, as `controls!` declares them.
pub trait Control: Copy {
    const ALL: &[ControlInfo];
    fn index(self) -> usize;
}

/// The same values as one effect sees them.
pub struct Panel<'a, C> {
    values: &'a dyn ControlValues,
    /// The number of the effect's first control.
    first: usize,
    controls: PhantomData<C>,
}

pub const fn control(
    id: &'static str,
    name: &'static str,
    range: Range,
    default: &'static str,
    tip: &'static str,
) -> ControlInfo {
    ControlInfo { id, name, range, default, tip, replaced_by: None, since: 1 }
}

/// The first control of an effect is one of these two.
pub const SWITCH: ControlInfo = control("", "", Range::Switch, "Off", "While it is off it costs nothing.");
pub const MIX: ControlInfo =
    control("mix", "Mix", Range::Percent(100.0), "0", "From dry to wet. At zero the effect is off and costs nothing.");

/// The second control of every effect. Its default is the catalogue's order.
pub const PLACE: ControlInfo = control(
    "place",
    "Place",
    Range::Place,
    "1",
    "Where it stands in the rack. Effects with the same place keep their usual order.",
)
.since(2);
pub const PLACE_INDEX: usize = 1;

/// Declares an effect's controls as an enum. The first two are always `Mix`, which may be a switch, and `Place`.
macro_rules! controls {
    ($name:ident: $mix:ident { $($control:ident: $info:expr,)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            Mix,
            Place,
            $($control),+
        }

        impl $crate::fx::control::Control for $name {
            const ALL: &[$crate::fx::control::ControlInfo] = &[$crate::fx::control::$mix, $crate::fx::control::PLACE, $($info),+];

            #[inline(always)]
            fn index(self) -> usize {
                self as usize
            }
        }
    };
}
pub(super) use controls;

impl ControlInfo {
    pub const fn since(self, since: u32) -> Self {
        Self { since, ..self }
    }

    pub const fn replaced_by(self, switch: usize) -> Self {
        Self { replaced_by: Some(switch), ..self }
    }
}

impl<'a, C: Control> Panel<'a, C> {
    #[inline(always)]
    pub fn new(values: &'a dyn ControlValues, first: usize) -> Self {
        Self { values, first, controls: PhantomData }
    }

    #[inline(always)]
    pub fn mix(&self) -> Unit {
        self.values.position(self.first)
    }

    #[inline(always)]
    pub fn position(&self, control: C) -> Unit {
        self.values.position(self.first + control.index())
    }

    #[inline(always)]
    pub fn choice(&self, control: C) -> usize {
        self.values.choice(self.first + control.index())
    }

    #[inline(always)]
    pub fn note_length(&self, control: C) -> Option<usize> {
        self.values.note_length(self.first + control.index())
    }
}
