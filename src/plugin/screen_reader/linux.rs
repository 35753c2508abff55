//! The screen-reader adapter for Linux, through AT-SPI.

use super::requests::Requests;
use egui::accesskit::{Rect, TreeUpdate};
use raw_window_handle::RawWindowHandle;
use std::cell::OnceCell;
use x11rb::protocol::xproto::ConnectionExt;
use x11rb::rust_connection::RustConnection;

pub struct Adapter {
    inner: accesskit_unix::Adapter,
    window: u32,
    /// An X11 connection, opened on demand, to query the position that an embedded window is never notified of.
    display: OnceCell<Option<RustConnection>>,
}

impl Adapter {
    pub fn new(window: RawWindowHandle, requests: Requests) -> Option<Self> {
        let window = match window {
            RawWindowHandle::Xlib(handle) => handle.window as u32,
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            _ => return None,
        };
        let inner = accesskit_unix::Adapter::new(requests.clone(), requests.clone(), requests);
        Some(Self { inner, window, display: OnceCell::new() })
    }

    fn screen_bounds(&self) -> Option<Rect> {
        let display = self.display.get_or_init(|| x11rb::connect(None).ok().map(|connection| connection.0)).as_ref()?;
        let geometry = display.get_geometry(self.window).ok()?.reply().ok()?;
        let corner = display.translate_coordinates(self.window, geometry.root, 0, 0).ok()?.reply().ok()?;
        let [left, top] = [corner.dst_x, corner.dst_y].map(f64::from);
        Some(Rect::new(left, top, left + f64::from(geometry.width), top + f64::from(geometry.height)))
    }

    pub fn update(&mut self, tree: TreeUpdate, has_focus: bool) {
        self.screen_bounds().into_iter().for_each(|bounds| self.inner.set_root_window_bounds(bounds, bounds));
        self.inner.update_window_focus_state(has_focus);
        self.inner.update_if_active(|| tree);
    }
}
