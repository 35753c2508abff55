//! The editor in a host's window.
//!
//! The framework's egui editor forgets its zoom, reports a first size that ignores both zoom and
//! screen density, and does not say when it closes. This wrapper makes up for all three.

use super::frame::{Bell, HostFrame};
use super::params::HostParams;
use crate::editor::{self, Host, SIZE};
use crate::library::{self, Library};
use crate::link::lock;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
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
struct Gestures {
    params: Arc<HostParams>,
    /// It keeps the whole plugin alive, so it is dropped with the window.
    context: Arc<Mutex<Option<GuiContext>>>,
}

#[derive(Clone)]
pub struct Window {
    gestures: Gestures,
    repaint: RepaintNotifier,
    /// Made when the window is first opened.
    editor: Arc<Mutex<Option<editor::Editor>>>,
    /// The screen's pixels for each point, once it is known.
    density: Arc<Mutex<Option<f64>>>,
}

/// One opening of the window.
pub struct Handle {
    inner: EguiEditorHandle,
    window: Window,
    frame: Option<HostFrame>,
}

struct App {
    window: Window,
    bell: Option<Bell>,
    /// The zoom that the window has been sized for.
    zoom: f32,
}

impl Gestures {
    fn tell_host(&self, act: impl FnOnce(&ParamSetter)) {
        let context = lock(&self.context).clone();
        if let Some(context) = context {
            act(&context.param_setter());
        }
    }
}

impl Host for Gestures {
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
            gestures: Gestures { params, context: Arc::default() },
            repaint,
            editor: Arc::default(),
            density: Arc::default(),
        }
    }

    fn zoom(&self) -> f32 {
        self.gestures.params.link.scale.load(Relaxed) as f32 / 100.0
    }

    fn note_density(&self, window: &baseview::Window) {
        // On X11 the window's own factor leaves out what the host has suggested, but its size does not.
        let size = window.size();
        let by_size = f64::from(size.physical.width) / f64::from(SIZE.x * self.zoom());
        *lock(&self.density) = Some(if cfg!(target_os = "linux") { by_size } else { size.scale_factor });
    }
}

/// A VST3 host asks for the size before there is a window. On X11 the window will follow `Xft.dpi`.
fn desktop_density() -> Option<f64> {
    #[cfg(target_os = "linux")]
    {
        let resources = x11rb::resource_manager::new_from_default(&x11rb::connect(None).ok()?.0).ok()?;
        Some(f64::from(resources.get_value::<u32>("Xft.dpi", "").ok()??) / 96.0)
    }
    #[cfg(not(target_os = "linux"))]
    None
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
        let (frame, host) = host.map(HostFrame::new).unzip();
        let app = App { window: self.clone(), bell: frame.as_ref().map(|frame| frame.bell.clone()), zoom: self.zoom() };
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
        *lock(&self.gestures.context) = Some(context);
        self.note_density(&window);
        self.gestures.params.link.monitor.watch(true);
        Ok(SpawnedEditor { handle: Handle { inner: handle, window: self.clone(), frame }, window })
    }

    fn size(&self) -> NativeSize<u32> {
        let (size, density) =
            (SIZE * self.zoom(), *lock(&self.density).get_or_insert_with(|| desktop_density().unwrap_or(1.0)));
        NativeSize::from_size(LogicalSize::new(size.x, size.y).into(), density)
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
        let gestures = &self.window.gestures;
        let make = || {
            editor::Editor::new(
                gestures.params.link.clone(),
                Box::new(gestures.clone()),
                Library::scan(library::user_folder()),
            )
        };
        lock(&self.window.editor).get_or_insert_with(make).show(ui);
        // A new zoom takes effect in the next frame, and the window follows it then.
        if std::mem::replace(&mut self.zoom, ui.ctx().zoom_factor()) != self.zoom {
            ui.send_viewport_cmd(egui::ViewportCommand::InnerSize(SIZE));
            self.bell.iter_mut().for_each(Bell::ring);
        }
        if self.zoom != self.window.zoom() {
            ui.ctx().set_zoom_factor(self.window.zoom());
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let Window { gestures, editor, .. } = &self.window;
        lock(editor).iter_mut().for_each(editor::Editor::close);
        gestures.params.link.monitor.watch(false);
        *lock(&gestures.context) = None;
    }
}

impl EditorHandle for Handle {
    type Window = baseview::Window;
    type Error = baseview::Error;

    fn run_until_closed(window: Self::Window) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, window).inspect(|()| self.window.note_density(window))
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(scale, window).inspect(|()| self.window.note_density(window))
    }

    fn show(&self, window: &Self::Window) -> Result<(), Self::Error> {
        self.window.gestures.params.link.monitor.watch(true);
        self.inner.show(window)
    }

    fn hide(&self, window: &Self::Window) -> Result<(), Self::Error> {
        self.window.gestures.params.link.monitor.watch(false);
        self.inner.hide(window)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_size(size, window)
    }

    fn host_main_thread_callback(&self, window: &Self::Window) {
        self.inner.host_main_thread_callback(window);
        let (size, density) = (SIZE * self.window.zoom(), lock(&self.window.density).unwrap_or(1.0));
        self.frame.iter().for_each(|frame| frame.answer(LogicalSize::new(size.x, size.y).into(), density));
    }

    fn state_changed(&self) {
        self.window.repaint.request_repaint();
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.window.repaint.request_repaint();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
