//! A simulated mouse and keyboard. Their events go straight to one window, so they need neither the focus nor a window
//! manager, and leave the real pointer alone.

use crate::screen::Screen;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::*;

/// Pixels from the window's left and top.
pub type Point = (i16, i16);

#[derive(Clone, Copy)]
pub enum Button {
    Left = 1,
    Right = 3,
}

/// X11's keysyms for non-printing keys. The keysym of an ASCII character is its code.
pub const ENTER: Keysym = 0xff0d;
const SHIFT: Keysym = 0xffe1;

pub struct Devices<'a> {
    screen: &'a Screen,
    window: Window,
    pointer: Point,
    keys: GetKeyboardMappingReply,
}

impl<'a> Devices<'a> {
    pub fn new(screen: &'a Screen, window: Window) -> Self {
        let Setup { min_keycode, max_keycode, .. } = *screen.connection.setup();
        let request = screen.connection.get_keyboard_mapping(min_keycode, max_keycode - min_keycode + 1);
        Self { screen, window, pointer: (0, 0), keys: request.unwrap().reply().unwrap() }
    }

    /// Sends an event. Key, button and motion events all have the same layout.
    fn send(&self, response_type: u8, detail: u8, state: KeyButMask) {
        let (x, y) = self.pointer;
        let event = KeyPressEvent {
            response_type,
            detail,
            sequence: 0,
            time: CURRENT_TIME,
            root: self.screen.root,
            event: self.window,
            child: x11rb::NONE,
            root_x: x,
            root_y: y,
            event_x: x,
            event_y: y,
            state,
            same_screen: true,
        };
        self.screen.connection.send_event(false, self.window, EventMask::NO_EVENT, event).unwrap().check().unwrap();
    }

    pub fn move_to(&mut self, point: Point) {
        self.pointer = point;
        self.send(MOTION_NOTIFY_EVENT, 0, KeyButMask::default());
    }

    pub fn press(&self, button: Button) {
        self.send(BUTTON_PRESS_EVENT, button as u8, KeyButMask::default());
    }

    pub fn release(&self, button: Button) {
        self.send(BUTTON_RELEASE_EVENT, button as u8, KeyButMask::default());
    }

    pub fn click(&self, button: Button) {
        self.press(button);
        self.release(button);
    }

    /// Returns the key that has this keysym, and whether it needs Shift.
    fn find_key(&self, symbol: Keysym) -> (Keycode, bool) {
        let keys = self.keys.keysyms.chunks(self.keys.keysyms_per_keycode.into());
        let mut keys = keys.zip(self.screen.connection.setup().min_keycode..=Keycode::MAX);
        let (symbols, code) = keys.find(|(symbols, _)| symbols[..2].contains(&symbol)).expect("a key has the symbol");
        (code, symbols[0] != symbol)
    }

    fn tap_with(&self, code: Keycode, modifiers: KeyButMask) {
        self.send(KEY_PRESS_EVENT, code, modifiers);
        self.send(KEY_RELEASE_EVENT, code, modifiers);
    }

    pub fn tap(&self, symbol: Keysym) {
        match self.find_key(symbol) {
            (code, false) => self.tap_with(code, KeyButMask::default()),
            (code, true) => {
                let (shift, _) = self.find_key(SHIFT);
                self.send(KEY_PRESS_EVENT, shift, KeyButMask::default());
                self.tap_with(code, KeyButMask::SHIFT);
                self.send(KEY_RELEASE_EVENT, shift, KeyButMask::SHIFT);
            }
        }
    }

    /// Selects all the text in the focused field, and types over it.
    pub fn type_over(&self, text: &str) {
        self.tap_with(self.find_key('a'.into()).0, KeyButMask::CONTROL);
        text.chars().for_each(|character| self.tap(character.into()));
    }
}
