//! The plugin's window.

use super::*;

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
