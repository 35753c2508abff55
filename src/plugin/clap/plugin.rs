//! One CLAP instance: nice-plug's wrapper, and the state that this wrapper's callbacks and extensions need.

use crate::plugin::instance::Instance;
use crate::plugin::processor::Octavolt;
use clack_extensions::params::{HostParams, ParamRescanFlags};
use clack_extensions::{state::HostState, tail::HostTail, timer::TimerId, voice_info::HostVoiceInfo};
use clack_plugin::prelude::{HostMainThreadHandle, HostSharedHandle};
use clap_sys::{ext::gui::clap_plugin_gui, host::clap_host, plugin::clap_plugin};
use nice_plug::prelude::ClapFeature;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};
use octavolt_engine::LATENCY;
use octavolt_runtime::{ParamListing, SharedState};
use std::ffi::{CStr, c_void};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

impl nice_plug::prelude::ClapPlugin for Octavolt {
    const CLAP_ID: &'static str = "org.octavolt.octavolt";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("A virtual analog polysynth with an all-integer signal path");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
}

pub static DESCRIPTOR: LazyLock<PluginDescriptor> = LazyLock::new(PluginDescriptor::for_plugin::<Octavolt>);

/// The host holds a pointer to `table`, which is the first field, so callbacks can cast it to the whole struct. `table`
/// keeps nice-plug's `plugin_data`, so nice-plug's own callbacks work with it too.
#[repr(C)]
pub struct ClapPlugin {
    pub table: clap_plugin,
    /// nice-plug's original callbacks.
    pub inner: clap_plugin,
    /// Keeps the target of `plugin_data` alive.
    _wrapper: Arc<Wrapper<Octavolt>>,
    pub instance: Arc<Instance>,
    pub gui: OnceLock<clap_plugin_gui>,
    /// The host's timer that runs while the editor exists.
    pub timer: Mutex<Option<TimerId>>,
    pub host: HostSharedHandle<'static>,
    pub listing: ParamListing,
    /// The host's tail extension, which `init` looks up because the audio thread needs it.
    pub host_tail: OnceLock<HostTail>,
    /// The voice count that was last reported to the host.
    known_voice_count: AtomicU32,
}

/// Calls one of nice-plug's CLAP function pointers on this instance. nice-plug leaves none of them null, so the default
/// result is never used.
macro_rules! call {
    ($plugin:expr, $function:expr $(, $argument:expr)*) => {
        $function.map(|function| function($plugin.as_plugin() $(, $argument)*)).unwrap_or_default()
    };
}
pub(super) use call;

impl ClapPlugin {
    /// # Safety
    /// The host outlives the plugin.
    pub unsafe fn new(host: NonNull<clap_host>) -> Option<Self> {
        // SAFETY: the caller guarantees that the host outlives the plugin, which owns both results.
        let (wrapper, host) = unsafe { (Wrapper::<Octavolt>::new(host.as_ptr()), HostSharedHandle::from_raw(host)) };
        let (instance, inner) = (Instance::newest()?, *wrapper.clap_plugin.borrow());
        wrapper.current_latency.store(LATENCY as u32, Relaxed);
        Some(Self {
            table: inner,
            inner,
            _wrapper: wrapper,
            known_voice_count: instance.shared.voice_count().into(),
            instance,
            gui: OnceLock::new(),
            timer: Mutex::default(),
            // The host's callbacks are off limits until `init`, but its name is a plain field.
            listing: ParamListing::for_host(&host.info().name().unwrap_or_default().to_string_lossy()),
            host,
            host_tail: OnceLock::new(),
        })
    }

    /// # Safety
    /// `raw` is a live plugin: `callbacks::create` returned it, and it is not destroyed while the result is in use.
    pub unsafe fn of<'a>(raw: *const clap_plugin) -> &'a Self {
        // SAFETY: `raw` points to `table`, the first field of this `repr(C)` struct.
        unsafe { &*raw.cast::<Self>() }
    }

    pub fn as_plugin(&self) -> *const clap_plugin {
        std::ptr::from_ref(self).cast()
    }

    pub fn shared(&self) -> &SharedState {
        &self.instance.shared
    }

    pub fn inner_pointer(&self, id: &CStr) -> *const c_void {
        // SAFETY: `self` keeps nice-plug's wrapper alive, and `id` is a C string.
        unsafe { call!(self, self.inner.get_extension, id.as_ptr()) }
    }

    /// Returns nice-plug's vtable for an extension.
    ///
    /// # Safety
    /// nice-plug implements this extension, and `T` is the type of its table.
    pub unsafe fn inner_extension<T>(&self, id: &CStr) -> &T {
        // SAFETY: the table is part of the wrapper that `self` keeps alive, and the caller guarantees its type.
        unsafe { &*self.inner_pointer(id).cast() }
    }

    /// Requests a main-thread callback if the voice count has changed. Call this after each block and each flush.
    pub fn check_voice_count(&self) {
        if self.shared().voice_count() != self.known_voice_count.load(Relaxed) {
            self.host.request_callback();
        }
    }

    pub fn report_dirty(&self, host: &HostMainThreadHandle) {
        if self.shared().host.take_dirty()
            && let Some(state) = host.get_extension::<HostState>()
        {
            state.mark_dirty(host);
        }
    }

    /// Delivers all notifications that are waiting for the main thread.
    pub fn notify_host(&self, host: &HostMainThreadHandle) {
        let shared = self.shared();
        if shared.host.take_rescan()
            && let Some(params) = host.get_extension::<HostParams>()
        {
            params.rescan(host, ParamRescanFlags::VALUES);
        }
        self.report_dirty(host);
        let count = shared.voice_count();
        if self.known_voice_count.swap(count, Relaxed) != count
            && let Some(voices) = host.get_extension::<HostVoiceInfo>()
        {
            voices.changed(host);
        }
        shared.read_programs_after_change();
        shared.host.take_menu_requests().into_iter().for_each(|request| self.handle_menu_request(request, host));
    }
}
