//! Creates X11 windows and reads their pixels, for the tests that open the editor.

use std::time::Duration;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, ImageFormat, WindowClass};
use x11rb::rust_connection::RustConnection;

/// The editor's size at 100 %.
pub const SIZE: [u32; 2] = [1200, 780];
/// How long a test waits for anything before it fails.
pub const TIMEOUT: Duration = Duration::from_secs(60);

/// A part of a window: its left, its top, its width and its height.
pub type Area = (i16, i16, u16, u16);
/// Red, green and blue.
pub type Color = [u8; 3];

pub struct Screen {
    pub connection: RustConnection,
    pub root: u32,
}

impl Screen {
    pub fn connect() -> Self {
        let (connection, number) = x11rb::connect(None).unwrap();
        let root = connection.setup().roots[number].root;
        Self { connection, root }
    }

    /// Creates a black window of the editor's size at the top of the screen. It lasts as long as the connection.
    pub fn window(&self, x: i16) -> u32 {
        let (id, class) = (self.connection.generate_id().unwrap(), WindowClass::INPUT_OUTPUT);
        let [width, height] = SIZE.map(|length| length as u16);
        let black = CreateWindowAux::new().background_pixel(0);
        self.connection.create_window(0, id, self.root, x, 0, width, height, 0, class, 0, &black).unwrap();
        self.connection.map_window(id).unwrap().check().unwrap();
        id
    }

    pub fn pixels(&self, window: u32, (x, y, width, height): Area) -> Vec<Color> {
        let request = self.connection.get_image(ImageFormat::Z_PIXMAP, window, x, y, width, height, !0);
        request.unwrap().reply().unwrap().data.chunks(4).map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect()
    }

    /// Returns whether the logo's amber is visible in the window's corner.
    pub fn shows_editor(&self, window: u32) -> bool {
        let is_amber = |[red, green, blue]: Color| red > 240 && (160..200).contains(&green) && blue < 110;
        self.pixels(window, (0, 0, 260, 80)).into_iter().any(is_amber)
    }
}
