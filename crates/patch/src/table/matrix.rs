//! The macros and the routes.

use super::row::*;
use super::sources::SOURCES;

pub const SLOTS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    AsIs,
    Unipolar,
    Bipolar,
}
pub const POLARITIES: &[(&str, Polarity)] =
    &[("As Is", Polarity::AsIs), ("Unipolar", Polarity::Unipolar), ("Bipolar", Polarity::Bipolar)];

section! {
    Macro on [
        panel("macro_1", "Macro 1", "Macros"),
        panel("macro_2", "Macro 2", "Macros"),
        panel("macro_3", "Macro 3", "Macros"),
        panel("macro_4", "Macro 4", "Macros"),
        panel("macro_5", "Macro 5", "Macros").since(2),
        panel("macro_6", "Macro 6", "Macros").since(2),
        panel("macro_7", "Macro 7", "Macros").since(2),
        panel("macro_8", "Macro 8", "Macros").since(2),
    ];
    Value: |_| row("", "", percent(), "0",
        "A knob of your own: it moves whatever the matrix routes it to."),
}

/// The panel of each numbered slot.
macro_rules! slots {
    ($($since:literal: $($n:literal)+;)+) => {
        [$($(panel(concat!("matrix_", $n), concat!("Matrix ", $n), "Matrix").since($since),)+)+]
    };
}

section! {
    Slot on slots!(1: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16; 2: 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32;);
    Source: |_| row("source", "Source", listed(SOURCES), "Off",
        "What modulates.").patch_data(),
    Scaler: |_| row("scaler", "Scaler", listed(SOURCES), "Off",
        "A second source that multiplies the first.").patch_data(),
    Amount: |_| row("amount", "Amount", signed_percent(), "0",
        "How far a full source moves the destination, as a share of its knob's travel."),
    Destination: |_| row("destination", "Destination", choice(["Off"]), "Off",
        "What is modulated. Only LFOs, shapes, macros and channel controllers reach the effects.").patch_data(),
    Curve: |_| row("curve", "Curve", signed_percent(), "0",
        "Bends the source's way from zero: above zero it acts early, and below zero late.").patch_data().since(2),
    Polarity: |_| row("polarity", "Polarity", listed(POLARITIES), "As Is",
        "Makes the source run from zero upwards, or to both sides, whatever its own range.").patch_data().since(2),
    Bypass: |_| row("bypass", "Bypass", switch(), "Off",
        "Silences the route, and keeps its settings.").since(2),
}
