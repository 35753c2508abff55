//! One file for each filter model.

pub mod ladder;
pub mod off;
pub mod parametric;
