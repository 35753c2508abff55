//! A simulated user of the editor. The editor gives all the input of one frame to the control where the pointer ends
//! up, so each step here waits to see its effect before the pointer moves on.

mod devices;
pub mod layout;

pub use devices::Button;

use crate::screen::{Area, Color, Screen, TIMEOUT};
use devices::{Devices, ENTER, Point};
use layout::*;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use x11rb::protocol::xproto::ConnectionExt;

/// Overlapping windows would hide each other, so only one test at a time has a window.
static DISPLAY: Mutex<()> = Mutex::new(());

pub struct HostWindow {
    screen: Screen,
    pub window: u32,
    _display: MutexGuard<'static, ()>,
}

pub struct User<'a, Synth> {
    host: &'a HostWindow,
    pub synth: &'a mut Synth,
    /// The host's work, which runs repeatedly while the user waits.
    poll: fn(&mut Synth),
    pub devices: Devices<'a>,
}

impl HostWindow {
    pub fn new() -> Self {
        let display = DISPLAY.lock().unwrap_or_else(PoisonError::into_inner);
        let screen = Screen::connect();
        Self { window: screen.window(0), screen, _display: display }
    }

    /// Waits until this window shows the editor, and returns a user for it.
    pub fn user<'a, Synth>(&'a self, synth: &'a mut Synth, poll: fn(&mut Synth)) -> User<'a, Synth> {
        let mut user = User { host: self, synth, poll, devices: Devices::new(&self.screen, self.window) };
        user.wait_for("the editor", |_| self.screen.shows_editor(self.window));
        let editor = self.screen.connection.query_tree(self.window).unwrap().reply().unwrap().children[0];
        user.devices = Devices::new(&self.screen, editor);
        user
    }
}

impl<Synth> User<'_, Synth> {
    #[track_caller]
    pub fn wait_for(&mut self, what: &str, mut has_happened: impl FnMut(&mut Self) -> bool) {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            (self.poll)(self.synth);
            if has_happened(self) {
                return;
            }
            assert!(Instant::now() < deadline, "timed out waiting for {what}");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn count(&self, color: Color, area: Area) -> usize {
        self.host.screen.pixels(self.host.window, area).into_iter().filter(|&pixel| pixel == color).count()
    }

    /// Returns whether at least a quarter of the pixels around a point have this colour. The rest may be text.
    pub fn shows_color(&self, color: Color, (x, y): Point) -> bool {
        self.count(color, (x - 4, y - 8, 8, 16)) >= 32
    }

    /// Moves to a button or a menu's row, and waits until it is highlighted.
    #[track_caller]
    pub fn point_at(&mut self, button: Point) {
        self.devices.move_to(button);
        self.wait_for(&format!("a button at {button:?}"), |user| user.shows_color(HOVER, button));
    }

    /// Clicks a button, and waits until it changes colour, is covered or disappears.
    #[track_caller]
    pub fn choose(&mut self, button: Point) {
        self.point_at(button);
        self.devices.click(Button::Left);
        self.wait_for(&format!("the click at {button:?}"), |user| !user.shows_color(HOVER, button));
    }

    /// Waits until the editor has dealt with all the input so far, and no dialog is open.
    pub fn wait_until_idle(&mut self) {
        self.point_at(SAVE);
        self.devices.move_to(LOGO);
        self.wait_for("the pointer to leave", |user| !user.shows_color(HOVER, SAVE));
    }

    /// Drags the knob up. `value` reads the knob's parameter through the host.
    pub fn drag_knob(&mut self, value: impl Fn(&mut Synth) -> f64) {
        let ((x, y), before) = (KNOB, value(self.synth));
        self.devices.move_to((x, y + 8));
        self.devices.press(Button::Left);
        // The pointer stays on the knob until the knob is seen to follow it.
        let mut heights = [y - 4, y - 8].into_iter().cycle();
        self.wait_for("the knob to move", |user| {
            user.devices.move_to((x, heights.next().unwrap()));
            value(user.synth) != before
        });
        self.devices.move_to((x, y - 50));
        self.wait_for("the knob to rise", |user| value(user.synth) > before);
        self.devices.release(Button::Left);
        self.wait_until_idle();
    }

    #[track_caller]
    pub fn choose_in_knobs_menu(&mut self, row: Point) {
        self.devices.move_to(KNOB);
        self.devices.click(Button::Right);
        self.wait_for("the menu", |user| !user.shows_color(BACKGROUND, UNDER_MENU));
        self.choose(row);
        self.wait_for("the menu to close", |user| user.shows_color(BACKGROUND, UNDER_MENU));
    }

    /// Clicks a button that opens the file picker, and types a path into that.
    pub fn load_file(&mut self, button: Point, path: &Path) {
        self.choose(button);
        self.point_at(PICKER_CANCEL);
        self.devices.move_to(PICKER_PATH);
        self.devices.click(Button::Left);
        self.wait_for("the path field to get the focus", |user| user.count(AMBER, PICKER_PATH_EDGE) > 0);
        self.devices.type_over(path.to_str().unwrap());
        self.devices.tap(ENTER);
        self.wait_until_idle();
    }

    /// Loads a scale from a file called `fifths.scl`.
    pub fn load_scale(&mut self) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("fifths.scl");
        std::fs::write(&path, "Fifths\n2\n3/2\n2/1\n").unwrap();
        self.choose(SETUP_TAB);
        self.load_file(LOAD_SCALE, &path);
        self.choose(VOICE_TAB);
    }
}
