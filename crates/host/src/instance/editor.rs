//! The plugin's window.

use super::*;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, HostGuiImpl, PluginGui, Window};
use clack_extensions::timer::PluginTimer;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// The parent window is the caller's, so requests are only noted.
impl HostGuiImpl for Host {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.log.note(Call::Resize([size.width, size.height]));
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {
        self.log.note(Call::EditorClosed);
    }
}

impl Instance {
    /// Fires the plugin's timer, if it has one. Returns whether it has.
    pub fn fire_timer(&mut self) -> bool {
        let has_timer = self.host.has_timer.load(Relaxed);
        if has_timer {
            let (timer, handle) = self.extension::<PluginTimer>();
            timer.on_timer(&handle, super::calls::TIMER);
        }
        has_timer
    }

    /// Opens the editor as [`Plugin::open_editor`] does, in a host that pauses before it gives the parent, and again before it shows the window.
    pub fn open_editor_slowly(&mut self, parent: u32, scale: f64, pause: Duration) -> Result<[u32; 2]> {
        let (gui, handle) = self.extension::<PluginGui>();
        let api_type = if cfg!(windows) { GuiApiType::WIN32 } else { GuiApiType::X11 };
        gui.create(&handle, GuiConfiguration { api_type, is_floating: false })?;
        gui.set_scale(&handle, scale)?;
        let size = gui.get_size(&handle).context("the editor has no size")?;
        std::thread::sleep(pause);
        // SAFETY: either kind of window is a number; if it is gone the system reports an error.
        let result = unsafe {
            let window = match cfg!(windows) {
                true => Window::from_win32_hwnd(std::ptr::without_provenance_mut(parent as usize)),
                false => Window::from_x11_handle(parent as std::ffi::c_ulong),
            };
            gui.set_parent(&handle, window)
        };
        result.inspect_err(|_| gui.destroy(&handle))?;
        std::thread::sleep(pause);
        gui.show(&handle)?;
        Ok([size.width, size.height])
    }
}
