//! The host's side: what the plugin asks of it is noted, and checked for its thread.

use super::*;
use clack_extensions::context_menu::*;
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::*;
use clack_extensions::preset_discovery::preset_data::Location;
use clack_extensions::preset_discovery::{HostPresetLoad, HostPresetLoadImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use std::cell::Cell;
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;

/// Something that the plugin has asked of the host, or told it.
#[derive(Clone, Debug, PartialEq)]
pub enum Call {
    /// It wants to be activated anew.
    Restart,
    /// It wants to be woken.
    Process,
    /// The project has changed.
    MarkDirty,
    /// The parameters have other values.
    RescanValues,
    /// Its latency has changed.
    Latency,
    /// Its tail has changed.
    Tail,
    /// Its voice count has changed.
    VoiceInfo,
    /// It has loaded the preset with this key or path.
    PresetLoaded(String),
    /// It could not load a preset, for this reason.
    PresetError(String),
    /// Its editor wants this width and height.
    Resize([u32; 2]),
    /// Its editor has closed by itself.
    EditorClosed,
    /// The user has chosen this item of the host's in this parameter's menu.
    MenuAction(u32, u32),
}

thread_local! {
    /// Whether this thread is the audio thread at present.
    pub static IS_PROCESSING: Cell<bool> = const { Cell::new(false) };
}

pub struct Log {
    main_thread: ThreadId,
    pub calls: Mutex<Vec<Call>>,
    pub wants_callback: AtomicBool,
    /// A panic would not get through the plugin, so the instance asserts this later.
    pub has_wrong_thread: AtomicBool,
}

#[derive(Clone)]
pub struct Host {
    pub log: Arc<Log>,
    /// Whether it offers any extension at all.
    has_extensions: bool,
}

impl Host {
    pub fn new(has_extensions: bool) -> Self {
        let log = Log {
            main_thread: std::thread::current().id(),
            calls: Mutex::default(),
            wants_callback: false.into(),
            has_wrong_thread: false.into(),
        };
        Self { log: Arc::new(log), has_extensions }
    }

    pub(super) fn note(&self, call: Call) {
        self.log.calls.lock().expect("no call panics").push(call);
    }

    fn expect(&self, is_right_thread: bool) {
        self.log.has_wrong_thread.fetch_or(!is_right_thread, Relaxed);
    }

    fn expect_main_thread(&self) {
        self.expect(std::thread::current().id() == self.log.main_thread && !IS_PROCESSING.get());
    }

    fn note_on_main_thread(&self, call: Call) {
        self.expect_main_thread();
        self.note(call);
    }
}

impl HostHandlers for Host {
    type Shared<'a> = Self;
    type MainThread<'a> = Self;
    type AudioProcessor<'a> = Self;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, host: &Self) {
        if host.has_extensions {
            extensions
                .register::<HostContextMenu>()
                .register::<HostGui>()
                .register::<HostLatency>()
                .register::<HostParams>()
                .register::<HostPresetLoad>()
                .register::<HostState>()
                .register::<HostTail>()
                .register::<HostVoiceInfo>();
        }
    }
}

impl SharedHandler<'_> for Host {
    fn request_restart(&self) {
        self.note(Call::Restart);
    }

    fn request_process(&self) {
        self.note(Call::Process);
    }

    fn request_callback(&self) {
        self.log.wants_callback.store(true, Relaxed);
    }
}

impl MainThreadHandler<'_> for Host {}
impl AudioProcessorHandler<'_> for Host {}

impl HostLatencyImpl for Host {
    fn changed(&self) {
        self.note_on_main_thread(Call::Latency);
    }
}

impl HostParamsImplShared for Host {
    fn request_flush(&self) {
        self.expect(!IS_PROCESSING.get());
    }
}

impl HostParamsImplMainThread for Host {
    fn rescan(&self, _: ParamRescanFlags) {
        self.note_on_main_thread(Call::RescanValues);
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.expect_main_thread();
    }
}

impl HostStateImpl for Host {
    fn mark_dirty(&self) {
        self.note_on_main_thread(Call::MarkDirty);
    }
}

impl HostTailImpl for Host {
    fn changed(&mut self) {
        self.expect(IS_PROCESSING.get());
        self.note(Call::Tail);
    }
}

impl HostVoiceInfoImpl for Host {
    fn changed(&self) {
        self.note_on_main_thread(Call::VoiceInfo);
    }
}

impl HostPresetLoadImpl for Host {
    fn on_error(&self, _: Location, _: Option<&CStr>, _: i32, message: Option<&CStr>) {
        self.note_on_main_thread(Call::PresetError(text_of(message)));
    }

    fn loaded(&self, location: Location, key: Option<&CStr>) {
        self.note_on_main_thread(Call::PresetLoaded(text_of(key.or(location.file_path()))));
    }
}

/// Every parameter's menu has the same items. Their actions are numbered from 1.
impl HostContextMenuImpl for Host {
    fn populate(&self, _: ContextMenuTarget, builder: &mut ContextMenuBuilder) -> Result<(), HostError> {
        self.expect_main_thread();
        let items = [
            Item::Entry { label: c"Show automation", enabled: true, action_id: ClapId::new(1) },
            Item::Entry { label: c"Delete automation", enabled: false, action_id: ClapId::new(2) },
            Item::Separator,
            Item::BeginSubmenu { label: c"Map to", enabled: true },
            Item::CheckEntry { label: c"Remote 1", enabled: true, checked: true, action_id: ClapId::new(3) },
            Item::EndSubmenu,
        ];
        Ok(items.iter().try_for_each(|item| builder.add_item(item))?)
    }

    fn perform(&self, target: ContextMenuTarget, action: ClapId) -> Result<(), HostError> {
        if let ContextMenuTarget::Param(id) = target {
            self.note_on_main_thread(Call::MenuAction(id.get(), action.get()));
        }
        Ok(())
    }

    fn can_popup(&self) -> bool {
        false
    }

    fn popup(&self, _: ContextMenuTarget, _: i32, _: i32, _: i32) -> Result<(), HostError> {
        Err(HostError::Message("this host has no menus of its own"))
    }
}

pub fn text_of(text: Option<&CStr>) -> String {
    text.unwrap_or_default().to_string_lossy().into_owned()
}
