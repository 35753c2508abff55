//! The effects on the stereo bus. Each one rests, at no cost, while its mix is zero or its tail
//! has died away.

mod catalogue;
mod control;
mod effect;
pub mod effects;
mod glide;
mod insert;
mod line;
mod notches;
mod rack;
mod transfer;
mod wobble;

pub use catalogue::{CONTROL_COUNT, EFFECT_COUNT, EFFECTS, Listed};
pub use control::{ControlInfo, ControlValues, PLACE_INDEX, Range};
pub use effect::{BUS_LIMIT, EffectInfo, Stereo};
pub use rack::{Order, Rack, order_of};
