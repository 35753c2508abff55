//! Waits for the end of an X11 window's thread.
//!
//! baseview stops that thread when the window is dropped, and then mostly fails to join it. The thread would still be
//! in the graphics driver while the host destroys the parent window or exits, and that crashes the host.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Far longer than a driver takes to shut down. A driver that hangs must not hang the host.
const MAX_WAIT: Duration = Duration::from_secs(5);

/// The thread's folder in `/proc`, which disappears only after all its destructors have run, including the driver's.
#[derive(Clone, Default)]
pub struct WindowThread(Arc<OnceLock<PathBuf>>);

/// Waits for the thread to exit when dropped.
pub struct JoinGuard(pub WindowThread);

impl WindowThread {
    /// Records the calling thread as the window's. On Windows and macOS the window runs on the host's thread instead.
    pub fn record_current(&self) {
        if cfg!(target_os = "linux")
            && let Ok(own) = std::fs::read_link("/proc/thread-self")
        {
            self.0.get_or_init(|| Path::new("/proc").join(own));
        }
    }
}

impl Drop for JoinGuard {
    fn drop(&mut self) {
        let (Self(WindowThread(folder)), start) = (self, Instant::now());
        while folder.get().is_some_and(|folder| folder.exists()) && start.elapsed() < MAX_WAIT {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
