//! Waits for the end of an X11 window's thread.
//!
//! baseview stops that thread when the window is dropped, and then mostly fails to join it. The thread would still be
//! in the graphics driver while the host destroys the parent window or exits, and that crashes the host.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Far more than a driver takes to let go. One that hangs must not hang the host.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// The thread's folder in `/proc`, which goes only after the last of its destructors, the driver's among them.
#[derive(Clone, Default)]
pub struct WindowThread(Arc<OnceLock<PathBuf>>);

/// Waits when it is dropped.
pub struct AwaitEnd(pub WindowThread);

impl WindowThread {
    /// Call it from the window's handler. On Windows and macOS that runs on the host's own thread.
    pub fn note_current(&self) {
        if cfg!(target_os = "linux")
            && let Ok(own) = std::fs::read_link("/proc/thread-self")
        {
            self.0.get_or_init(|| Path::new("/proc").join(own));
        }
    }
}

impl Drop for AwaitEnd {
    fn drop(&mut self) {
        let (Self(WindowThread(folder)), start) = (self, Instant::now());
        while folder.get().is_some_and(|folder| folder.exists()) && start.elapsed() < LONGEST_WAIT {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
