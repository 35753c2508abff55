//! The plugin's window.

use super::*;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, HostGuiImpl, PluginGui, Window};

/// The parent window is the caller's, so there is nothing here to resize, show or hide.
impl HostGuiImpl for Host {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

impl Instance {
    /// Opens the editor inside an X11 window, which must outlive it. Returns the size that the
    /// plugin asks for before it is shown.
    pub fn open_editor(&mut self, parent: u32, scale: f64) -> Result<[u32; 2]> {
        let (gui, handle) = self.extension::<PluginGui>();
        gui.create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        gui.set_scale(&handle, scale)?;
        let size = gui.get_size(&handle).context("the editor has no size")?;
        // SAFETY: an X11 window is a number; if it is gone the server reports an error.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(parent.into())) }?;
        gui.show(&handle)?;
        Ok([size.width, size.height])
    }

    /// Closes the editor that [`Self::open_editor`] has opened.
    pub fn close_editor(&mut self) {
        let (gui, handle) = self.extension::<PluginGui>();
        gui.destroy(&handle);
    }
}
