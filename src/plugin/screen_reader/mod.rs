//! Connects egui's AccessKit tree to the operating system's screen readers, which nice-plug does not do.
//!
//! No tree is built until a screen reader asks for one.

mod requests;
#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use egui::{Context, Event, FullOutput, Plugin, RawInput};
use nice_plug_egui::RepaintNotifier;
use nice_plug_egui::baseview::WindowContext;
use octavolt_runtime::lock;
use raw_window_handle::HasWindowHandle;
use requests::Requests;
use std::sync::{Arc, Mutex, atomic::Ordering::Relaxed};

/// A window's connection to the screen reader.
#[derive(Clone, Default)]
pub struct ScreenReader(Arc<Mutex<Option<system::Adapter>>>);

/// Closes the connection when dropped, which must happen on the host's main thread and before the window is dropped.
pub struct DisconnectGuard(pub ScreenReader);

struct Bridge {
    reader: ScreenReader,
    requests: Requests,
}

impl ScreenReader {
    /// Connects a window. Call this on the window's thread, before the window is shown.
    pub fn connect(&self, context: &Context, window: &WindowContext, repaint: RepaintNotifier) {
        let requests = Requests { is_reading: Arc::default(), actions: Arc::default(), repaint };
        let handle = window.window_handle().ok();
        *lock(&self.0) = handle.and_then(|handle| system::Adapter::new(handle.as_raw(), requests.clone()));
        context.add_plugin(Bridge { reader: self.clone(), requests });
    }
}

impl Drop for DisconnectGuard {
    fn drop(&mut self) {
        let Self(ScreenReader(adapter)) = self;
        let adapter = lock(adapter).take();
        drop(adapter);
    }
}

impl Plugin for Bridge {
    fn debug_name(&self) -> &'static str {
        "Screen reader"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        if self.requests.is_reading.load(Relaxed) {
            context.enable_accesskit();
        } else {
            context.disable_accesskit();
        }
        input.events.extend(lock(&self.requests.actions).drain(..).map(Event::AccessKitActionRequest));
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        let Some(mut tree) = output.platform_output.accesskit_update.take() else { return };
        let root = egui::accesskit_root_id().accesskit_id();
        tree.nodes.iter_mut().filter(|node| node.0 == root).for_each(|node| node.1.set_label("Octavolt"));
        let has_focus = context.input(|input| input.viewport().focused) != Some(false);
        if let Some(adapter) = &mut *lock(&self.reader.0) {
            adapter.update(tree, has_focus);
        }
    }
}
