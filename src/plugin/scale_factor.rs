//! The screen's pixels for each point.

use nice_plug_egui::baseview;

/// What is known of it. None of it depends on the editor's zoom.
#[derive(Default)]
pub struct Density {
    /// The factor of the last window, or before there is one, the desktop's.
    known: Option<f64>,
    /// What the window's factor lacks of the screen's, where it is wrong. The zoom makes up for it.
    shortfall: Option<f64>,
}

impl Density {
    /// A VST3 host asks for the size before there is a window.
    pub fn get(&mut self) -> f64 {
        *self.known.get_or_insert_with(|| desktop_density().unwrap_or(1.0))
    }

    pub fn shortfall(&self) -> f64 {
        self.shortfall.unwrap_or(1.0)
    }

    /// An editor is being made, or the host has suggested a factor for it. Returns the best guess.
    pub fn note_suggestion(&mut self, suggested: Option<f64>) -> Option<f64> {
        // An X11 window follows the desktop, or failing that the host. Elsewhere each screen has a factor of
        // its own, and the host knows on which one the window will be.
        let desktop = desktop_density();
        self.shortfall = None;
        self.known = if cfg!(target_os = "linux") { desktop.or(suggested) } else { suggested.or(desktop) };
        self.known
    }

    /// A window that has its parent knows best. On X11 it reports only the desktop's factor.
    pub fn note_window(&mut self, window: &baseview::Window) {
        if !cfg!(target_os = "linux") {
            let (expected, factor) = (self.get() * self.shortfall(), window.size().scale_factor);
            self.shortfall = is_misjudged().then_some(expected / factor);
            self.known = Some(factor);
        }
    }
}

/// Where Windows lacks this function, as before 10 version 1803 and in Wine 8, baseview takes a host that scales
/// for each screen for one that does not scale at all.
#[cfg(windows)]
fn is_misjudged() -> bool {
    use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
    use windows_sys::{s, w};
    // SAFETY: the names are constants, and this library is linked to user32, so that is loaded.
    unsafe { GetProcAddress(GetModuleHandleW(w!("user32.dll")), s!("GetDpiAwarenessContextForProcess")).is_none() }
}

#[cfg(not(windows))]
fn is_misjudged() -> bool {
    false
}

/// The dots per inch that X11 and Windows count as a factor of 1.
#[cfg(any(target_os = "linux", windows))]
const PLAIN_DPI: f64 = 96.0;

/// `Xft.dpi`, as an X11 window reads it.
#[cfg(target_os = "linux")]
fn desktop_density() -> Option<f64> {
    let resources = x11rb::resource_manager::new_from_default(&x11rb::connect(None).ok()?.0).ok()?;
    Some(f64::from(resources.get_value::<u32>("Xft.dpi", "").ok()??) / PLAIN_DPI)
}

/// The main screen's. It is 1 in a host that leaves the scaling to Windows.
#[cfg(windows)]
fn desktop_density() -> Option<f64> {
    // SAFETY: it has no arguments, and only reads a setting.
    Some(f64::from(unsafe { windows_sys::Win32::UI::HiDpi::GetDpiForSystem() }) / PLAIN_DPI)
}

/// On macOS a host counts in points.
#[cfg(not(any(target_os = "linux", windows)))]
fn desktop_density() -> Option<f64> {
    None
}
