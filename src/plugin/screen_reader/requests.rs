//! The handlers through which AccessKit's adapters deliver a screen reader's requests.

use egui::accesskit::{ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, TreeUpdate};
use nice_plug_egui::RepaintNotifier;
use octavolt_runtime::lock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// The screen reader's requests, which arrive on any thread and wait here for the next frame.
#[derive(Clone)]
pub struct Requests {
    pub is_reading: Arc<AtomicBool>,
    pub actions: Arc<Mutex<Vec<ActionRequest>>>,
    pub repaint: RepaintNotifier,
}

impl ActivationHandler for Requests {
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.is_reading.store(true, Relaxed);
        self.repaint.request_repaint();
        None
    }
}

impl DeactivationHandler for Requests {
    fn deactivate_accessibility(&mut self) {
        self.is_reading.store(false, Relaxed);
    }
}

impl ActionHandler for Requests {
    fn do_action(&mut self, request: ActionRequest) {
        lock(&self.actions).push(request);
        self.repaint.request_repaint();
    }
}
