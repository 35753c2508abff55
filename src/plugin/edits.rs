//! The editor's edits on their way to the host.
//!
//! On Linux the window has a thread of its own, and a VST3 host takes edits only on its UI thread.
//! So there they wait in a queue for that thread's next turn.

use super::params::HostParams;
use crate::editor::Host;
use crate::link::lock;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::PluginApi;
use octavolt_engine::patch::{ParamId, Values};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock};

#[derive(Clone, Copy)]
enum Edit {
    Begin,
    Set(i32),
    End,
}

pub struct HostEdits {
    pub params: Arc<HostParams>,
    /// It keeps the whole plugin alive, so it is dropped with the window.
    context: Mutex<Option<GuiContext>>,
    waiting: Mutex<VecDeque<(ParamId, Edit)>>,
    /// Has the UI thread call [`Self::send`].
    call_ui_thread: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl HostEdits {
    pub fn new(params: Arc<HostParams>) -> Self {
        Self { params, context: Mutex::default(), waiting: Mutex::default(), call_ui_thread: OnceLock::new() }
    }

    pub fn connect(&self, call_ui_thread: impl Fn() + Send + Sync + 'static) {
        self.call_ui_thread.get_or_init(|| Box::new(call_ui_thread));
    }

    pub fn open(&self, context: GuiContext) {
        *lock(&self.context) = Some(context);
    }

    /// Call it on the UI thread.
    pub fn close(&self) {
        self.send();
        *lock(&self.context) = None;
    }

    /// Hands over all that is waiting. No lock is held while the host is called.
    pub fn send(&self) {
        let next = || lock(&self.waiting).pop_front();
        while let Some((id, edit)) = next() {
            self.tell_host(id, edit);
        }
    }

    fn tell_host(&self, id: ParamId, edit: Edit) {
        let Some(context) = lock(&self.context).clone() else { return };
        let setter = context.param_setter();
        match edit {
            Edit::Begin => self.params.begin(&setter, id),
            Edit::Set(value) => self.params.set(&setter, id, value),
            Edit::End => self.params.end(&setter, id),
        }
    }

    fn make(&self, id: ParamId, edit: Edit) {
        if lock(&self.context).as_ref().is_none_or(|context| context.plugin_api() != PluginApi::Vst3) {
            return self.tell_host(id, edit);
        }
        let is_first = {
            let mut waiting = lock(&self.waiting);
            waiting.push_back((id, edit));
            waiting.len() == 1
        };
        if is_first && let Some(call_ui_thread) = self.call_ui_thread.get() {
            call_ui_thread();
        }
    }
}

impl Host for Arc<HostEdits> {
    fn values(&self) -> Values {
        self.params.knobs()
    }

    fn begin(&self, id: ParamId) {
        self.make(id, Edit::Begin);
    }

    fn set(&self, id: ParamId, value: i32) {
        self.make(id, Edit::Set(value));
    }

    fn end(&self, id: ParamId) {
        self.make(id, Edit::End);
    }
}
