//! The description of an effect's controls, and the interface through which it reads their values.

use crate::fixed::Unit;
use std::marker::PhantomData;

/// The values that a control spans. Frequencies, times and numbers are exponential between their limits.
#[derive(Clone, Copy)]
pub enum Range {
    /// Linear from zero to this many per cent.
    Percent(f64),
    Hertz([f64; 2]),
    Seconds([f64; 2]),
    Milliseconds([f64; 2]),
    /// Linear from zero to this many milliseconds.
    MillisecondsUpTo(f64),
    /// Linear in decibels.
    Decibels([f64; 2]),
    /// A number without a unit, such as a ratio.
    Number([f64; 2]),
    Switch,
    /// A list. `released` is its length at its first release, which recorded automation spans.
    Choice {
        names: &'static [&'static str],
        released: i32,
    },
    /// A slot in the rack, from the first to the last.
    Slot,
    /// Off, or a note length at the song's tempo.
    NoteLength,
}

#[derive(Clone, Copy)]
pub struct ControlInfo {
    /// Files and hosts store this after the effect's id, so it must never change.
    pub id: &'static str,
    pub name: &'static str,
    pub range: Range,
    /// The default value, as a user would type it.
    pub default: &'static str,
    pub tooltip: &'static str,
    /// The index of a control that overrides this one unless set to Off, as the delay's Sync overrides its Time.
    pub replaced_by: Option<usize>,
    /// The first version of the stored formats that has this control.
    pub since: u32,
}

/// Supplies the values of all effects' controls, by global index.
pub trait ControlValues {
    /// Returns the modulated value, from 0 to 1. A switch ramps through the values between.
    fn normalized(&self, control: usize) -> Unit;
    /// Returns the selected index in a list.
    fn choice(&self, control: usize) -> usize;
    /// Returns a note length in samples, or `None` if it is off.
    fn note_length(&self, control: usize) -> Option<usize>;
}

/// An effect's controls, as `controls!` declares them.
pub trait Control: Copy {
    const ALL: &[ControlInfo];
    fn index(self) -> usize;
}

/// One effect's view of the [`ControlValues`].
pub struct Params<'a, C> {
    values: &'a dyn ControlValues,
    /// The global index of the effect's first control.
    first: usize,
    controls: PhantomData<C>,
}

pub const fn control(
    id: &'static str,
    name: &'static str,
    range: Range,
    default: &'static str,
    tooltip: &'static str,
) -> ControlInfo {
    ControlInfo { id, name, range, default, tooltip, replaced_by: None, since: 1 }
}

/// An effect's first control is either this switch or [`MIX`].
pub const SWITCH: ControlInfo =
    control("", "", Range::Switch, "Off", "Switches the effect on. It uses no CPU while it is off.");
pub const MIX: ControlInfo = control(
    "mix",
    "Mix",
    Range::Percent(100.0),
    "0",
    "Blends from dry to wet. At zero the effect is off and uses no CPU.",
);

/// The second control of every effect: its slot in the rack. The default follows the catalogue's order.
pub const SLOT: ControlInfo = control(
    "place",
    "Place",
    Range::Slot,
    "1",
    "Sets the effect's position in the rack. Effects with the same position keep their default order.",
)
.since(2);
pub const SLOT_INDEX: usize = 1;

/// Declares an effect's controls as an enum. The first two are always `Mix`, which may be a switch, and `Slot`.
macro_rules! controls {
    ($name:ident: $mix:ident { $($control:ident: $info:expr,)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            Mix,
            Slot,
            $($control),+
        }

        impl $crate::fx::control::Control for $name {
            const ALL: &[$crate::fx::control::ControlInfo] = &[$crate::fx::control::$mix, $crate::fx::control::SLOT, $($info),+];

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

impl<'a, C: Control> Params<'a, C> {
    #[inline(always)]
    pub fn new(values: &'a dyn ControlValues, first: usize) -> Self {
        Self { values, first, controls: PhantomData }
    }

    #[inline(always)]
    pub fn mix(&self) -> Unit {
        self.values.normalized(self.first)
    }

    #[inline(always)]
    pub fn normalized(&self, control: C) -> Unit {
        self.values.normalized(self.first + control.index())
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
