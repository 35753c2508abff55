//! The stereo effects, which process the sum of the voices. Each is idle, at no cost, while its mix is zero or its tail
//! has ended.

mod catalogue;
mod control;
mod delay_line;
mod effect;
pub mod effects;
mod insert;
mod notches;
mod rack;
mod sine_lfo;
mod smoother;
mod transfer;

pub use catalogue::{CONTROL_COUNT, CatalogueControl, EFFECT_COUNT, EFFECTS};
pub use control::{ControlInfo, ControlValues, Range, SLOT_INDEX};
pub use effect::{EffectInfo, SIGNAL_LIMIT, Stereo};
pub use rack::{Order, Rack, order_of};
