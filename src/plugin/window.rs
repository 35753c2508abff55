//! The editor in a host's window.
//!
//! The framework's egui editor forgets its zoom, reports a first size that ignores both zoom and
//! screen density, and does not say when it closes. This wrapper makes up for all three.

use super::density::Density;
use super::params::HostParams;
use super::resizing::{HostResizer, ResizeSignal};
use crate::editor::{self, Host, SIZE};
use crate::library::{self, Library};
use crate::link::lock;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::ParamSetter;
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, baseview,
    create_egui_editor,
};
use octavolt_engine::patch::{ParamId, Values};
use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

/// The host's parameters, through whichever window is open.
#[derive(Clone)]
struct HostEdits {
    params: Arc<HostParams>,
    /// It keeps the whole plugin alive, so it is dropped with the window.
    context: Arc<Mutex<Option<GuiContext>>>,
}

#[derive(Clone)]
pub struct Window {
    edits: HostEdits,
    repaint: RepaintNotifier,
    /// Made when the window is first opened.
    editor: Arc<Mutex<Option<editor::Editor>>>,
    density: Arc<Mutex<Density>>,
}

/// One opening of the window.
pub struct Handle {
    inner: EguiEditorHandle,
    window: Window,
    resizer: Option<HostResizer>,
}

struct App {
    window: Window,
    resize_signal: Option<ResizeSignal>,
    /// The zoom that the window has been sized for.
    zoom: f32,
}

impl HostEdits {
    fn tell_host(&self, act: impl FnOnce(&ParamSetter)) {
        let context = lock(&self.context).clone();
        if let Some(context) = context {
            act(&context.param_setter());
        }
    }
}

impl Host for HostEdits {
    fn values(&self) -> Values {
        self.params.knobs()
    }

    fn begin(&self, id: ParamId) {
        self.tell_host(|setter| self.params.begin(setter, id));
    }

    fn set(&self, id: ParamId, value: i32) {
        self.tell_host(|setter| self.params.set(setter, id, value));
    }

    fn end(&self, id: ParamId) {
        self.tell_host(|setter| self.params.end(setter, id));
    }
}

impl Window {
    pub fn new(params: Arc<HostParams>, repaint: RepaintNotifier) -> Self {
        Self {
            edits: HostEdits { params, context: Arc::default() },
            repaint,
            editor: Arc::default(),
            density: Arc::default(),
        }
    }

    fn zoom(&self) -> f32 {
        self.edits.params.link.scale.load(Relaxed) as f32 / 100.0
    }

    /// The editor's size in points, at the zoom that the user has chosen.
    fn zoomed_size(&self) -> Size {
        let size = SIZE * self.zoom();
        LogicalSize::new(size.x, size.y).into()
    }

    fn density(&self) -> f64 {
        lock(&self.density).get()
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(LogicalSize::new(SIZE.x, SIZE.y), self.zoom());
        let (resizer, host) = host.map(HostResizer::new).unzip();
        let resize_signal = resizer.as_ref().map(|resizer| resizer.signal.clone());
        let app = App { window: self.clone(), resize_signal, zoom: self.zoom() };
        // A fixed window ignores even its own requests for a new size. The host is still told that it is
        // fixed, since only the Size menu changes it.
        let settings = EguiNiceSettings::new().with_tile("Octavolt").with_resize_hint(ResizeHint::RESIZABLE);
        let editor = create_egui_editor(state, self.repaint.clone(), settings, app).ok_or("there is no editor")?;
        // An X11 window that starts with the host's factor draws larger without growing, so it comes after.
        let (at_once, later) = if cfg!(target_os = "linux") { (None, fallback_scale) } else { (fallback_scale, None) };
        let SpawnedEditor { handle, window } = editor.spawn(parent, wait_for_parent, at_once, context.clone(), host)?;
        if let Some(scale) = later {
            handle.set_fallback_scale_factor(scale, &window)?;
        }
        *lock(&self.edits.context) = Some(context);
        lock(&self.density).note_suggestion(&window, fallback_scale);
        self.edits.params.link.monitor.watch(true);
        Ok(SpawnedEditor { handle: Handle { inner: handle, window: self.clone(), resizer }, window })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.zoomed_size(), self.density())
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller promises the same as this function asks.
        unsafe { baseview::assume_standalone_in_process() }
    }
}

impl NiceEguiApp for App {
    fn build(&mut self, context: egui::Context, _: GuiContext, _: &mut Frame) -> Result<(), baseview::HandlerError> {
        editor::install(&context);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        let edits = &self.window.edits;
        let make = || {
            editor::Editor::new(
                edits.params.link.clone(),
                Box::new(edits.clone()),
                Library::scan(library::user_folder()),
            )
        };
        lock(&self.window.editor).get_or_insert_with(make).show(ui);
        // A new zoom takes effect in the next frame, and the window follows it then.
        if std::mem::replace(&mut self.zoom, ui.ctx().zoom_factor()) != self.zoom {
            ui.send_viewport_cmd(egui::ViewportCommand::InnerSize(SIZE));
            self.resize_signal.iter_mut().for_each(ResizeSignal::raise);
        }
        if self.zoom != self.window.zoom() {
            ui.ctx().set_zoom_factor(self.window.zoom());
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let Window { edits, editor, .. } = &self.window;
        lock(editor).iter_mut().for_each(editor::Editor::close);
        edits.params.link.monitor.watch(false);
        *lock(&edits.context) = None;
    }
}

impl EditorHandle for Handle {
    type Window = baseview::Window;
    type Error = baseview::Error;

    fn run_until_closed(window: Self::Window) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, window)?;
        lock(&self.window.density).note_parent(window);
        Ok(())
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(scale, window)?;
        lock(&self.window.density).note_suggestion(window, Some(scale));
        Ok(())
    }

    fn show(&self, window: &Self::Window) -> Result<(), Self::Error> {
        self.window.edits.params.link.monitor.watch(true);
        self.inner.show(window)
    }

    fn hide(&self, window: &Self::Window) -> Result<(), Self::Error> {
        self.window.edits.params.link.monitor.watch(false);
        self.inner.hide(window)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_size(size, window)
    }

    fn host_main_thread_callback(&self, window: &Self::Window) {
        self.inner.host_main_thread_callback(window);
        if let Some(resizer) = &self.resizer {
            resizer.answer(self.window.zoomed_size(), self.window.density());
        }
    }

    fn state_changed(&self) {
        self.window.repaint.request_repaint();
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.window.repaint.request_repaint();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
