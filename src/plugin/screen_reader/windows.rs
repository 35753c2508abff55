//! The screen-reader adapter for Windows, through UI Automation.

use super::requests::Requests;
use accesskit_windows::{HWND, SubclassingAdapter};
use egui::accesskit::TreeUpdate;
use fragile::Fragile;
use raw_window_handle::RawWindowHandle;
use windows_sys::Win32::UI::WindowsAndMessaging::IsWindowVisible;

pub struct Adapter(Fragile<SubclassingAdapter>);

impl Adapter {
    pub fn new(window: RawWindowHandle, requests: Requests) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window else { return None };
        let window = handle.hwnd.get() as *mut std::ffi::c_void;
        // SAFETY: the function accepts any handle, even an invalid one, and only reads.
        let is_visible = unsafe { IsWindowVisible(window) } != 0;
        // The adapter panics if its window is already visible.
        (!is_visible).then(|| Self(Fragile::new(SubclassingAdapter::new(HWND(window), requests.clone(), requests))))
    }

    /// Updates the tree. The adapter tracks the focus by itself.
    pub fn update(&mut self, tree: TreeUpdate, _: bool) {
        if let Some(events) = self.0.try_get_mut().ok().and_then(|adapter| adapter.update_if_active(|| tree)) {
            events.raise();
        }
    }
}
