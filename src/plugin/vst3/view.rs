//! The editor's window as a VST3 view.
//!
//! nice-plug's own view forgets a scale factor that is set before `attached`, and leaks its run-loop handler on Linux.

use super::connection::Connection;
use super::ffi::{constant, write_out};
use super::timer::Timer;
use crate::plugin::instance::MainThreadTask;
use crate::plugin::window::{Handle, Window};
use fragile::Fragile;
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::*;
use nice_plug::plugin::PluginState;
use nice_plug::prelude::{ParamPtr, PluginApi};
use octavolt_runtime::lock;
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};
use std::sync::{Arc, Mutex, Weak};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

const PLATFORM: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

pub struct View(Arc<ViewState>);

/// No lock is held while the host or the window is called, since each may call back.
struct ViewState {
    window: Window,
    connection: Arc<Connection>,
    /// The view's COM pointer. It is not reference-counted, since the view owns this state.
    view: AtomicPtr<IPlugView>,
    frame: Mutex<Option<ComPtr<IPlugFrame>>>,
    /// The host's scale factor.
    scale: Mutex<Option<f64>>,
    /// These two exist while the view is attached.
    open: Mutex<Option<Arc<Fragile<SpawnedEditor<Handle>>>>>,
    timer: Mutex<Option<Timer>>,
    /// These two hold the window's requests since the last main-thread callback.
    needs_callback: AtomicBool,
    requested_size: Mutex<Option<NativeSize<u32>>>,
}

/// The callbacks through which the window reaches the host.
struct Callbacks(Weak<ViewState>);

impl HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: Size, scale_factor: f64) -> Result<(), Box<dyn Error>> {
        let state = self.0.upgrade().ok_or("the view is gone")?;
        *lock(&state.requested_size) = Some(NativeSize::from_size(size, scale_factor));
        state.connection.request_callback();
        Ok(())
    }

    /// Does nothing, since VST3 cannot tell the host that a window has closed.
    fn destroyed(&mut self) {}
}

impl HostMainThreadCaller for Callbacks {
    fn call_main_thread(&mut self) {
        if let Some(state) = self.0.upgrade() {
            state.needs_callback.store(true, Release);
            state.connection.request_callback();
        }
    }
}

fn rect_of(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

impl ViewState {
    fn with_window<T>(&self, action: impl FnOnce(&SpawnedEditor<Handle>) -> T) -> Option<T> {
        let open = lock(&self.open).clone()?;
        open.try_get().ok().map(action)
    }

    fn close(&self) {
        let open = lock(&self.open).take();
        drop(open);
        // Closing has ended the open gestures. The host must hear that now, since the timer is about to stop.
        self.connection.notify_host();
        *lock(&self.timer) = None;
        self.connection.set_view(None);
    }
}

impl MainThreadTask for ViewState {
    fn run(&self) {
        if self.needs_callback.swap(false, Acquire) {
            self.with_window(|open| open.handle.host_main_thread_callback(&open.window));
        }
        let (size, frame) = (lock(&self.requested_size).take(), lock(&self.frame).clone());
        if let Some((size, frame)) = size.zip(frame) {
            // SAFETY: this is the main thread, and the connection holds the view while it is attached.
            unsafe { frame.resizeView(self.view.load(Relaxed), &mut rect_of(size)) };
        }
    }
}

impl View {
    pub fn create(window: Window, connection: Arc<Connection>) -> Option<ComPtr<IPlugView>> {
        let (view, frame, scale, open, timer, needs_callback, requested_size) = Default::default();
        let state =
            Arc::new(ViewState { window, connection, view, frame, scale, open, timer, needs_callback, requested_size });
        let view = ComWrapper::new(Self(state.clone())).to_com_ptr::<IPlugView>()?;
        state.view.store(view.as_ptr(), Relaxed);
        Some(view)
    }

    fn open(&self, parent: NonNull<c_void>) -> Result<(), Box<dyn Error>> {
        let state = &self.0;
        let parent = if cfg!(windows) {
            ParentWindowHandle::Win32Hwnd((parent.addr().get() as isize).try_into()?)
        } else if cfg!(target_os = "macos") {
            ParentWindowHandle::AppKitNsView(parent)
        } else {
            ParentWindowHandle::XlibWindow(parent.addr().get() as _)
        };
        let callbacks = || Box::new(Callbacks(Arc::downgrade(state)));
        let host = HostMethods { callbacks: callbacks(), main_thread_caller: callbacks() };
        let scale = *lock(&state.scale);
        let open = state.window.spawn(Some(parent), false, scale, GuiContext::new(Arc::new(NoContext)), Some(host))?;
        open.handle.show(&open.window)?;
        *lock(&state.open) = Some(Arc::new(Fragile::new(open)));

        // SAFETY: the pointer is this view's own, and the host holds a reference while it calls `attached`.
        let view = unsafe { ComRef::from_raw(state.view.load(Relaxed)) }.ok_or("there is no view")?;
        state.connection.set_view(Some((view.to_com_ptr(), Arc::<ViewState>::downgrade(state))));
        let frame = lock(&state.frame).clone();
        *lock(&state.timer) = frame.and_then(|frame| Timer::start(frame.cast()?, &state.connection));
        // The window may have made a request while it opened.
        state.connection.request_callback();
        Ok(())
    }
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

fn result(is_ok: bool) -> tresult {
    if is_ok { kResultOk } else { kResultFalse }
}

impl IPlugViewTrait for View {
    constant! {
        // Only the editor's own menu and grip change its size.
        canResize() -> tresult = kResultFalse;
        checkSizeConstraint(*mut ViewRect) -> tresult = kResultFalse;
        // The window gets its input from the operating system.
        onWheel(f32) -> tresult = kResultFalse;
        onKeyDown(char16, i16, i16) -> tresult = kResultFalse;
        onKeyUp(char16, i16, i16) -> tresult = kResultFalse;
        onFocus(TBool) -> tresult = kResultOk;
    }

    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        // SAFETY: `platform` is a C string that is not null, and `PLATFORM` is a constant C string.
        result(!platform.is_null() && unsafe { CStr::from_ptr(platform) == CStr::from_ptr(PLATFORM) })
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        // SAFETY: `platform` is null or a C string, as both methods require.
        let can_attach =
            unsafe { self.isPlatformTypeSupported(platform) } == kResultOk && !self.0.connection.has_view();
        let Some(parent) = NonNull::new(parent).filter(|_| can_attach) else { return kResultFalse };
        result(self.open(parent).inspect_err(|error| nice_plug::nice_error!("the editor cannot open: {error}")).is_ok())
    }

    unsafe fn removed(&self) -> tresult {
        let is_open = lock(&self.0.open).is_some();
        if is_open {
            self.0.close();
        }
        result(is_open)
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(size, Some(rect_of(self.0.window.size()))) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: `size` is null, or valid for this call.
        let Some(rect) = unsafe { size.as_ref() }.filter(|rect| rect.right > rect.left && rect.bottom > rect.top)
        else {
            return kInvalidArgument;
        };
        let size = NativeSize { width: rect.right.abs_diff(rect.left), height: rect.bottom.abs_diff(rect.top) };
        result(self.0.with_window(|open| open.handle.set_size(size, &open.window).is_ok()) == Some(true))
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: `frame` is null, or a COM object that the host keeps alive for this call.
        *lock(&self.0.frame) = unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr());
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, factor: f32) -> tresult {
        let scale = f64::from(factor);
        if !(scale.is_finite() && scale > 0.0) {
            return kInvalidArgument;
        }
        *lock(&self.0.scale) = Some(scale);
        self.0.window.suggest_scale(scale);
        let is_set = self.0.with_window(|open| open.handle.set_fallback_scale_factor(scale, &open.window).is_ok());
        result(is_set != Some(false))
    }
}

/// A stub for the context through which nice-plug's editor would reach parameters and state. Nothing calls it.
struct NoContext;

impl GuiContextInner for NoContext {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, _: ParamPtr, _: f32) {}

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}

    fn get_state(&self) -> PluginState {
        PluginState { version: String::new(), params: Default::default(), fields: Default::default() }
    }

    fn set_state(&self, _: PluginState) {}

    fn request_restart(&self) {}
}
