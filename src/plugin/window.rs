//! Embeds the editor in a host's window.
//!
//! nice-plug's egui editor forgets its zoom, reports an initial size that ignores both the zoom and the screen's scale
//! factor, and does not report that it closes. This wrapper makes up for all three.

use super::desktop::{self, SystemDesktop};
use super::resizing::{HostResizer, ResizeSignal};
use super::scale_factor::ScaleFactor;
use super::screen_reader::{DisconnectGuard, ScreenReader};
use super::window_thread::{JoinGuard, WindowThread};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor,
};
use octavolt_editor::{self as editor, SIZE};
use octavolt_files::library;
use octavolt_runtime::{SharedState, lock};
use std::error::Error;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Arc, Mutex};

#[derive(Clone)]
pub struct Window {
    shared: Arc<SharedState>,
    repaint: RepaintNotifier,
    /// Created when the window first opens.
    editor: Arc<Mutex<Option<editor::Editor>>>,
    scale_factor: Arc<Mutex<ScaleFactor>>,
    /// The size that was last reported to the host.
    reported_size: Arc<Mutex<Option<NativeSize<u32>>>>,
}

/// The handle of an open window. Each opening makes a new one.
pub struct Handle {
    inner: EguiEditorHandle,
    window: Window,
    resizer: Option<HostResizer>,
    has_parent: Arc<AtomicBool>,
}

/// The operating system's window. The fields must be dropped in this order.
pub struct NativeWindow {
    _reader: DisconnectGuard,
    inner: baseview::Window,
    _thread: JoinGuard,
}

struct App {
    window: Window,
    thread: WindowThread,
    reader: ScreenReader,
    resize_signal: Option<ResizeSignal>,
    /// The zoom that the window has been sized for.
    zoom: f32,
    has_parent: Arc<AtomicBool>,
    /// True until the first frame that is drawn with a parent window.
    is_first_frame: bool,
}

impl Window {
    pub fn new(shared: Arc<SharedState>, repaint: RepaintNotifier) -> Self {
        Self { shared, repaint, editor: Arc::default(), scale_factor: Arc::default(), reported_size: Arc::default() }
    }

    /// Records a host's scale factor before there is a window, so that the initial size allows for it.
    pub fn suggest_scale(&self, scale: f64) {
        lock(&self.scale_factor).suggest(Some(scale));
    }

    fn zoom(&self) -> f32 {
        self.shared.editor_scale.load(Relaxed) as f32 / 100.0 * lock(&self.scale_factor).correction() as f32
    }

    /// Returns the editor's size in points, at the zoom that the user has chosen.
    fn zoomed_size(&self) -> Size {
        let size = SIZE * self.zoom();
        LogicalSize::new(size.x, size.y).into()
    }

    fn scale_factor(&self) -> f64 {
        lock(&self.scale_factor).get()
    }

    fn native_size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.zoomed_size(), self.scale_factor())
    }
}

/// Fails where baseview would abort the host: off the main thread, or on a macOS that lacks its display link.
#[cfg(target_os = "macos")]
fn check_system() -> Result<(), &'static str> {
    objc2::MainThreadMarker::new().ok_or("the host has asked for the editor off the main thread")?;
    objc2::available!(macos = 14.0).then_some(()).ok_or("the editor needs macOS 14 or later")
}

impl Handle {
    fn on_parented(&self, window: &NativeWindow) {
        self.resizer.iter().for_each(HostResizer::mark_opened);
        lock(&self.window.scale_factor).update_from_window(&window.inner);
        self.has_parent.store(true, Release);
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
        #[cfg(target_os = "macos")]
        check_system()?;
        let (starts_with_parent, has_parent) = (parent.is_some(), Arc::<AtomicBool>::default());
        let guess = lock(&self.scale_factor).suggest(fallback_scale);
        let state = EguiEditorState::from_size(LogicalSize::new(SIZE.x, SIZE.y), self.zoom());
        let (resizer, host) = host.map(HostResizer::new).unzip();
        let resize_signal = resizer.as_ref().map(|resizer| resizer.signal.clone());
        let (thread, reader) = (WindowThread::default(), ScreenReader::default());
        let app = App {
            window: self.clone(),
            thread: thread.clone(),
            reader: reader.clone(),
            resize_signal,
            zoom: self.zoom(),
            has_parent: has_parent.clone(),
            is_first_frame: true,
        };
        // A fixed-size window ignores even its own resize requests. The host is still told that the size is fixed,
        // since only the Size menu and the grip change it.
        let settings = EguiNiceSettings::new().with_tile("Octavolt").with_resize_hint(ResizeHint::RESIZABLE);
        let editor = create_egui_editor(state, self.repaint.clone(), settings, app).ok_or("there is no editor")?;
        // In some Windows hosts a window without an initial scale factor uses 1, whatever the screen's. An X11 window
        // with one draws larger without growing, so on Linux the factor is set after opening.
        let (initial_scale, deferred_scale) =
            if cfg!(target_os = "linux") { (None, fallback_scale) } else { (guess, None) };
        let SpawnedEditor { handle, window } = editor.spawn(parent, wait_for_parent, initial_scale, context, host)?;
        let window = NativeWindow { _reader: DisconnectGuard(reader), inner: window, _thread: JoinGuard(thread) };
        if let Some(scale) = deferred_scale {
            handle.set_fallback_scale_factor(scale, &window.inner)?;
        }
        self.shared.set_editor_visible(true);
        let handle = Handle { inner: handle, window: self.clone(), resizer, has_parent };
        if starts_with_parent {
            handle.on_parented(&window);
        }
        Ok(SpawnedEditor { handle, window })
    }

    fn size(&self) -> NativeSize<u32> {
        *lock(&self.reported_size).insert(self.native_size())
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the trait method has the same contract as this function, and the caller upholds it.
        unsafe { baseview::assume_standalone_in_process() }
    }
}

impl NiceEguiApp for App {
    fn build(&mut self, context: egui::Context, _: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        self.thread.record_current();
        #[cfg(target_os = "linux")]
        super::frame_clock::start(frame.baseview_window());
        editor::install(&context);
        self.reader.connect(&context, frame.baseview_window(), self.window.repaint.clone());
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let make = || editor::Editor::new(self.window.shared.clone(), library::user_folder());
        let system = SystemDesktop { window: frame.baseview_window(), context: ui.ctx().clone() };
        let keys = lock(&self.window.editor).get_or_insert_with(make).show(ui, &system);
        frame.set_key_capture(desktop::key_capture(&keys));
        // The window may have opened on a screen with another scale factor than expected.
        let is_unexpected = |reported: NativeSize<u32>| reported != self.window.native_size();
        let is_first_frame = self.has_parent.load(Acquire) && std::mem::take(&mut self.is_first_frame);
        if is_first_frame && lock(&self.window.reported_size).is_some_and(is_unexpected) {
            self.resize_signal.iter_mut().for_each(ResizeSignal::raise);
        }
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
        let Window { shared, editor, .. } = &self.window;
        lock(editor).iter_mut().for_each(editor::Editor::close);
        shared.set_editor_visible(false);
    }
}

impl EditorHandle for Handle {
    type Window = NativeWindow;
    type Error = baseview::Error;

    fn run_until_closed(window: Self::Window) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(window.inner)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, &window.inner)?;
        self.on_parented(window);
        Ok(())
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(scale, &window.inner)?;
        self.window.suggest_scale(scale);
        if self.has_parent.load(Acquire) {
            lock(&self.window.scale_factor).update_from_window(&window.inner);
        }
        Ok(())
    }

    fn show(&self, window: &Self::Window) -> Result<(), Self::Error> {
        self.window.shared.set_editor_visible(true);
        self.inner.show(&window.inner)
    }

    fn hide(&self, window: &Self::Window) -> Result<(), Self::Error> {
        self.window.shared.set_editor_visible(false);
        self.inner.hide(&window.inner)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Result<(), Self::Error> {
        self.inner.set_size(size, &window.inner)
    }

    fn host_main_thread_callback(&self, window: &Self::Window) {
        self.inner.host_main_thread_callback(&window.inner);
        if let Some(resizer) = &self.resizer {
            resizer.request_if_signalled(self.window.zoomed_size(), self.window.scale_factor());
        }
    }

    // nice-plug has no parameters to report. The runtime asks for a frame itself.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
