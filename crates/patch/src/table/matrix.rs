//! Declares the macros and the slots of the modulation matrix.

use super::row::*;
use super::sources::SOURCES;

pub const SLOTS: usize = 32;

choices!(Polarity in POLARITIES; AsIs: "As Is", Unipolar: "Unipolar", Bipolar: "Bipolar");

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
        "Moves whatever you route it to in the matrix."),
}

/// Makes a panel for each matrix slot. The slots' numbers are grouped by their `since`, as in `since: numbers;`.
macro_rules! slots {
    ($($since:literal: $($n:literal)+;)+) => {
        [$($(panel(concat!("matrix_", $n), concat!("Matrix ", $n), "Matrix").since($since),)+)+]
    };
}

section! {
    Slot on slots!(1: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16; 2: 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32;);
    Source: |_| row("source", "Source", choice_of(SOURCES), "Off",
        "Chooses the modulation source.").patch_data(),
    Scaler: |_| row("scaler", "Scaler", choice_of(SOURCES), "Off",
        "Chooses a second source that scales the depth of the first.").patch_data(),
    Amount: |_| row("amount", "Amount", signed_percent(), "0",
        "Sets the modulation depth, as a fraction of the destination's range."),
    Destination: |_| row("destination", "Destination", choice(["Off"]), "Off",
        "Chooses the parameter to modulate. Only LFOs, shapes, macros and channel controllers reach the effects.").patch_data(),
    Curve: |_| row("curve", "Curve", signed_percent(), "0",
        "Bends the source's response: above zero it rises early, and below zero late.").patch_data().since(2),
    Polarity: |_| row("polarity", "Polarity", choice_of(POLARITIES), "As Is",
        "Makes the source move the destination in one direction only, or in both.").patch_data().since(2),
    Bypass: |_| row("bypass", "Bypass", switch(), "Off",
        "Turns the route off without losing its settings.").since(2),
}
