//! The positions of the editor's controls at a zoom of 100 %, and the colours that show their states.

use super::devices::Point;
use crate::screen::{Area, Color};

pub const LOGO: Point = (60, 24);
pub const NEXT_PRESET: Point = (459, 24);
pub const SAVE: Point = (570, 24);
pub const UNDO: Point = (638, 24);
/// This button exists while the first oscillator's model is Sample.
pub const LOAD_WAV: Point = (262, 91);
pub const VOICE_TAB: Point = (56, 58);
pub const SETUP_TAB: Point = (392, 58);
pub const LOAD_SCALE: Point = (542, 238);
pub const MIDDLE_C: Point = (581, 752);

/// The knob that the tests use, and its parameter.
pub const KNOB: Point = (136, 181);
pub const KNOB_NAME: &str = "Osc 1 Fine";
/// The gap between two panels, which the knob's menu covers.
pub const UNDER_MENU: Point = (316, 195);
pub const MIDI_LEARN: Point = menu_row(77);
pub const FORGET_CC: Point = menu_row(99);
/// This position holds while the knob has neither a controller nor a route.
pub const FIRST_HOST_ITEM: Point = menu_row(106);

pub const PICKER_CANCEL: Point = (833, 599);
pub const PICKER_PATH: Point = (700, 206);
pub const PICKER_PATH_EDGE: Area = (700, 192, 1, 5);

pub const BACKGROUND: Color = [0x0e, 0x10, 0x15];
/// A button or a menu's row under the pointer.
pub const HOVER: Color = [0x34, 0x3a, 0x49];
/// A key that sounds, and the edge of the focused text field.
pub const AMBER: Color = [0xff, 0xb4, 0x54];

/// Returns a point in the knob's context menu, `depth` pixels below its corner, which is at the pointer.
const fn menu_row(depth: i16) -> Point {
    (KNOB.0 + 160, KNOB.1 + depth)
}
