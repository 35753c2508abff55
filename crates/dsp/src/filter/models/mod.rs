//! One file for each filter model. `filter/model.rs` has the contract that they fulfil.

pub mod comb;
pub mod diode;
pub mod ladder;
pub mod off;
pub mod ota;
pub mod parametric;
mod prelude;
pub mod sallen_key;
pub mod state_variable;
pub mod transistor;
pub mod vowel;
