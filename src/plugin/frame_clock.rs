//! Starts an X11 window's frame clock before anything asks for a frame.
//!
//! baseview paces its frames by the Present extension, but listens for the answers only once the window is mapped. A request
//! before that is never answered, and it makes no other: in a host that shows the window late, the editor would stay black.

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};

/// Call it before the window's event loop runs. It tells baseview that the window is mapped, and shows nothing.
pub fn start(window: &impl HasWindowHandle) -> Option<()> {
    let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else { return None };
    let (window, (connection, _)) = (u32::try_from(handle.window).ok()?, x11rb::connect(None).ok()?);
    // Without the extension baseview uses a timer, and would start one for each such message.
    connection.query_extension(b"Present").ok()?.reply().ok().filter(|reply| reply.present)?;
    let mapped = MapNotifyEvent { response_type: MAP_NOTIFY_EVENT, event: window, window, ..Default::default() };
    connection.send_event(false, window, EventMask::NO_EVENT, mapped).ok()?.check().ok()
}
