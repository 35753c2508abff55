//! The effects on the stereo bus. Each one rests, at no cost, while its mix is zero or its tail
//! has died away.

mod catalogue;
mod control;
mod effect;
mod effects;
mod insert;
mod line;

pub use catalogue::{CONTROL_COUNT, EFFECTS, Listed, Rack};
pub use control::{ControlInfo, ControlValues, Range};
pub use effect::{BUS_LIMIT, EffectInfo, Stereo};
pub use effects::{chorus::ChorusControl, delay::DelayControl, reverb::ReverbControl};
