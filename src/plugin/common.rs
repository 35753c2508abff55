//! What the processor shares with the CLAP entry point and the window, which the framework keeps apart from it.

use super::clap::Handover;
use super::edits::HostEdits;
use super::params::HostParams;
use super::tail::Tail;
use nice_plug_egui::RepaintNotifier;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, mpsc};

pub struct Common {
    pub params: Arc<HostParams>,
    pub edits: Arc<HostEdits>,
    pub tail: Tail,
    pub repaint: RepaintNotifier,
    pub handover: Handover,
    /// Set while a CLAP host starts the processing, which the framework passes on as a reset.
    pub is_waking: AtomicBool,
}

/// What the framework can be asked to do away from the audio thread.
pub enum Task {
    /// Sends the common part back. There is no other way to it from outside the framework.
    Introduce(mpsc::Sender<Arc<Common>>),
    SendEdits,
}

impl Common {
    pub fn new(params: HostParams) -> Self {
        let params = Arc::new(params);
        Self {
            edits: Arc::new(HostEdits::new(params.clone())),
            params,
            tail: Tail::new(),
            repaint: RepaintNotifier::new(),
            handover: Handover::default(),
            is_waking: AtomicBool::new(false),
        }
    }

    pub fn carry_out(self: &Arc<Self>, task: Task) {
        match task {
            Task::Introduce(asker) => _ = asker.send(self.clone()),
            Task::SendEdits => self.edits.send(),
        }
    }
}
