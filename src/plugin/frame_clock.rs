//! Starts an X11 window's frame clock before anything requests a frame.
//!
//! baseview paces its frames with the Present extension, but listens for the replies only once the window is mapped. It
//! misses the reply to an earlier request and makes no other, so the editor would stay black if it were shown late.

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};

/// Sends baseview a `MapNotify` event without showing the window. Call this before the window's event loop runs.
pub fn start(window: &impl HasWindowHandle) -> Option<()> {
    let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else { return None };
    let (window, (connection, _)) = (u32::try_from(handle.window).ok()?, x11rb::connect(None).ok()?);
    // Without the extension baseview uses a timer, and would start one for each such message.
    connection.query_extension(b"Present").ok()?.reply().ok().filter(|reply| reply.present)?;
    let mapped = MapNotifyEvent { response_type: MAP_NOTIFY_EVENT, event: window, window, ..Default::default() };
    connection.send_event(false, window, EventMask::NO_EVENT, mapped).ok()?.check().ok()
}
