//! Tracks the screen's scale factor, in pixels per point. It is independent of the editor's zoom.

use nice_plug_egui::baseview;

#[derive(Default)]
pub struct ScaleFactor {
    /// The factor of the last window, or the desktop's before there is a window.
    known: Option<f64>,
    /// The screen's factor divided by the window's, where baseview gets the latter wrong. The zoom is multiplied by it.
    correction: Option<f64>,
}

impl ScaleFactor {
    /// Returns the best known factor. A VST3 host asks for the editor's size before there is a window.
    pub fn get(&mut self) -> f64 {
        *self.known.get_or_insert_with(|| desktop_scale_factor().unwrap_or(1.0))
    }

    pub fn correction(&self) -> f64 {
        self.correction.unwrap_or(1.0)
    }

    /// Estimates the factor anew from the desktop's and the host's suggestion, and returns the estimate.
    pub fn suggest(&mut self, suggested: Option<f64>) -> Option<f64> {
        // An X11 window follows the desktop, or failing that the host. Elsewhere each screen has a factor of
        // its own, and the host knows on which one the window will be.
        let desktop = desktop_scale_factor();
        self.correction = None;
        self.known = if cfg!(target_os = "linux") { desktop.or(suggested) } else { suggested.or(desktop) };
        self.known
    }

    /// Adopts the factor of a window that has its parent, except on X11, where it reports only the desktop's.
    pub fn update_from_window(&mut self, window: &baseview::Window) {
        if !cfg!(target_os = "linux") {
            let (expected, factor) = (self.get() * self.correction(), window.size().scale_factor);
            self.correction = is_misreported().then_some(expected / factor);
            self.known = Some(factor);
        }
    }
}

/// Returns whether baseview mistakes a per-monitor DPI-aware host for an unaware one. That happens where the function
/// below is missing: before Windows 10 version 1803, and in Wine 8.
#[cfg(windows)]
fn is_misreported() -> bool {
    use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
    use windows_sys::{s, w};
    // SAFETY: the names are constants, and this library is linked to user32, so that is loaded.
    unsafe { GetProcAddress(GetModuleHandleW(w!("user32.dll")), s!("GetDpiAwarenessContextForProcess")).is_none() }
}

#[cfg(not(windows))]
fn is_misreported() -> bool {
    false
}

/// The dots per inch that X11 and Windows count as a factor of 1.
#[cfg(any(target_os = "linux", windows))]
const BASE_DPI: f64 = 96.0;

/// Returns the factor from `Xft.dpi`, as an X11 window reads it.
#[cfg(target_os = "linux")]
fn desktop_scale_factor() -> Option<f64> {
    let resources = x11rb::resource_manager::new_from_default(&x11rb::connect(None).ok()?.0).ok()?;
    Some(f64::from(resources.get_value::<u32>("Xft.dpi", "").ok()??) / BASE_DPI)
}

/// Returns the main screen's factor. It is 1 in a host that leaves the scaling to Windows.
#[cfg(windows)]
fn desktop_scale_factor() -> Option<f64> {
    // SAFETY: the function has no arguments, and only reads a setting.
    Some(f64::from(unsafe { windows_sys::Win32::UI::HiDpi::GetDpiForSystem() }) / BASE_DPI)
}

/// Returns `None`, since a macOS host measures in points.
#[cfg(not(any(target_os = "linux", windows)))]
fn desktop_scale_factor() -> Option<f64> {
    None
}
