//! The screen's pixels for each point.

use nice_plug_egui::baseview;

/// What is known of it. None of it depends on the editor's zoom.
#[derive(Default)]
pub struct Density {
    /// The factor of the last window, or before there is one, the desktop's.
    known: Option<f64>,
}

impl Density {
    /// A VST3 host asks for the size before there is a window.
    pub fn get(&mut self) -> f64 {
        *self.known.get_or_insert_with(|| desktop_density().unwrap_or(1.0))
    }

    /// A window has opened, or the host has suggested a factor for it.
    pub fn note_suggestion(&mut self, window: &baseview::Window, suggested: Option<f64>) {
        // An X11 window follows the desktop, or failing that the host, but reports only the first.
        self.known = Some(if cfg!(target_os = "linux") {
            desktop_density().or(suggested).unwrap_or(1.0)
        } else {
            window.size().scale_factor
        });
    }

    /// A new parent may be on another screen. X11 has one factor for all of them.
    pub fn note_parent(&mut self, window: &baseview::Window) {
        if !cfg!(target_os = "linux") {
            self.known = Some(window.size().scale_factor);
        }
    }
}

/// `Xft.dpi`, as an X11 window reads it.
#[cfg(target_os = "linux")]
fn desktop_density() -> Option<f64> {
    let resources = x11rb::resource_manager::new_from_default(&x11rb::connect(None).ok()?.0).ok()?;
    Some(f64::from(resources.get_value::<u32>("Xft.dpi", "").ok()??) / 96.0)
}

#[cfg(not(target_os = "linux"))]
fn desktop_density() -> Option<f64> {
    None
}
