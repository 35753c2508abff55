//! How an effect describes its controls, and how it reads them.

use crate::fixed::Unit;
use std::marker::PhantomData;

/// What a control's travel stands for. Frequencies and times run exponentially between their ends.
#[derive(Clone, Copy)]
pub enum Range {
    /// Straight from zero to this many per cent.
    Percent(f64),
    Hertz([f64; 2]),
    Seconds([f64; 2]),
    Milliseconds([f64; 2]),
    /// Straight from zero to this many milliseconds.
    MillisecondsUpTo(f64),
    Switch,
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
    /// A note length in samples, unless it is off.
    fn note_length(&self, control: usize) -> Option<usize>;
}

/// An effect's controls, as `controls!` declares them.
pub trait Control: Copy {
    const ALL: &[ControlInfo];
    fn index(self) -> usize;
}

/// The same values as one effect sees them.
pub struct Panel<'a, C, Values> {
    values: &'a Values,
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

/// The first control of every effect.
pub const MIX: ControlInfo =
    control("mix", "Mix", Range::Percent(100.0), "0", "From dry to wet. At zero the effect is off and costs nothing.");

/// Declares an effect's controls as an enum. The first is always `Mix`.
macro_rules! controls {
    ($name:ident { $($control:ident: $info:expr,)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            Mix,
            $($control),+
        }

        impl $crate::fx::control::Control for $name {
            const ALL: &[$crate::fx::control::ControlInfo] = &[$crate::fx::control::MIX, $($info),+];

            #[inline(always)]
            fn index(self) -> usize {
                self as usize
            }
        }
    };
}
pub(super) use controls;

impl ControlInfo {
    pub const fn replaced_by(self, switch: usize) -> Self {
        Self { replaced_by: Some(switch), ..self }
    }
}

impl<'a, C: Control, Values: ControlValues> Panel<'a, C, Values> {
    #[inline(always)]
    pub fn new(values: &'a Values, first: usize) -> Self {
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
    pub fn note_length(&self, control: C) -> Option<usize> {
        self.values.note_length(self.first + control.index())
    }
}
