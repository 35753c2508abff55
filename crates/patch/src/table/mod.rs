//! The parameter table. Host parameters, preset keys, matrix destinations, `--set`, the editor's tooltips and the
//! parameter reference all derive from it.
//!
//! A *row* declares one control. A *section*, such as [`Osc`], is an enum with a variant for each of its rows, and it
//! repeats on one or more *panels*, such as Osc 1 to 3. Each row gives one parameter on each panel, so
//! `Osc::Level.of(1)` is the `ParamId` of "Osc 2 Level", whose stored id is `osc_2_level`.
//!
//! The table is append-only: hosts and files store the ids, the names, the ranges and the order of choices, so those
//! never change. A new row or panel can be declared anywhere, as its `since` puts it last in every published list.
//!
//! # Adding a parameter
//!
//! 1. Raise `preset::VERSION` and the runtime's `state::VERSION` to the same number, higher than either was in the last release.
//!    That number is the row's `since`; in this example it is 3.
//! 2. Add a row to a `section!`; `row.rs` has the ranges and the options. An effect's rows come from its `controls!`
//!    in `crates/dsp` instead.
//!    ```text
//!    Tilt: |_| row("tilt", "Tilt", signed_percent(), "0", "Makes the sound darker or brighter.")
//!        .scope(Scope::Voice).since(3),
//!    ```
//! 3. For a new section, add a variant to `Section` in `spec.rs`, and list the section in `assign_ids!` in `param.rs`,
//!    in the same order. A parameter that should outlive a preset change also goes in `ParamId::SETUP`.
//! 4. Read the value in `crates/engine`, and give it a control in `crates/editor/src/panels`.
//! 5. Write `octavolt params --markdown` to `docs/parameters.md`, and update `tests/golden/parameters.txt` by running
//!    the tests with `OCTAVOLT_BLESS=1`.

mod effects;
mod matrix;
mod modulation;
mod playing;
mod row;
mod sources;
mod synthesis;

pub use effects::*;
pub use matrix::*;
pub use modulation::*;
pub use playing::*;
pub(super) use row::SectionControls;
pub use sources::*;
pub use synthesis::*;
