//! Implements the callbacks of the CLAP host. They record the plugin's calls and check the calling thread.

use crate::log::{Call, HostQuirks, IS_PROCESSING, Log};
use clack_extensions::context_menu::*;
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::*;
use clack_extensions::preset_discovery::preset_data::Location;
use clack_extensions::preset_discovery::{HostPresetLoad, HostPresetLoadImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::prelude::*;
use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Clone)]
pub struct Host {
    pub log: Arc<Log>,
    pub wants_callback: Arc<AtomicBool>,
    /// Whether the plugin has registered a timer. This host allows only one.
    pub has_timer: Arc<AtomicBool>,
    /// Whether the host offers any extensions.
    has_extensions: bool,
}

impl Host {
    pub fn new(has_extensions: bool) -> Self {
        let log = Arc::new(Log::new(HostQuirks::default()));
        Self { log, wants_callback: Arc::default(), has_timer: Arc::default(), has_extensions }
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
                .register::<HostTimer>()
                .register::<HostVoiceInfo>();
        }
    }
}

impl SharedHandler<'_> for Host {
    fn request_restart(&self) {
        self.log.record(Call::Restart);
    }

    fn request_process(&self) {
        self.log.record(Call::Process);
    }

    fn request_callback(&self) {
        self.wants_callback.store(true, Relaxed);
    }
}

impl MainThreadHandler<'_> for Host {}
impl AudioProcessorHandler<'_> for Host {}

/// The test owns the parent window, so requests are only recorded.
impl HostGuiImpl for Host {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.log.record(Call::Resize([size.width, size.height]));
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {
        self.log.record(Call::EditorClosed);
    }
}

impl HostLatencyImpl for Host {
    fn changed(&self) {
        self.log.record_on_main_thread(Call::Latency);
    }
}

impl HostParamsImplShared for Host {
    fn request_flush(&self) {
        self.log.check_thread(!IS_PROCESSING.get());
    }
}

impl HostParamsImplMainThread for Host {
    fn rescan(&self, _: ParamRescanFlags) {
        self.log.record_on_main_thread(Call::RescanValues);
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.log.check_main_thread();
    }
}

impl HostStateImpl for Host {
    fn mark_dirty(&self) {
        self.log.record_on_main_thread(Call::MarkDirty);
    }
}

impl HostTailImpl for Host {
    fn changed(&mut self) {
        self.log.check_thread(IS_PROCESSING.get());
        self.log.record(Call::Tail);
    }
}

pub const TIMER: TimerId = TimerId(1);

impl HostTimerImpl for Host {
    fn register_timer(&self, _: u32) -> Result<TimerId, HostError> {
        self.log.check_main_thread();
        self.log.check_thread(!self.has_timer.swap(true, Relaxed));
        Ok(TIMER)
    }

    fn unregister_timer(&self, timer: TimerId) -> Result<(), HostError> {
        self.log.check_main_thread();
        self.log.check_thread(timer == TIMER && self.has_timer.swap(false, Relaxed));
        Ok(())
    }
}

impl HostVoiceInfoImpl for Host {
    fn changed(&self) {
        self.log.record_on_main_thread(Call::VoiceInfo);
    }
}

impl HostPresetLoadImpl for Host {
    fn on_error(&self, _: Location, _: Option<&CStr>, _: i32, message: Option<&CStr>) {
        self.log.record_on_main_thread(Call::PresetError(text_of(message)));
    }

    fn loaded(&self, location: Location, key: Option<&CStr>) {
        self.log.record_on_main_thread(Call::PresetLoaded(text_of(key.or(location.file_path()))));
    }
}

/// Every parameter gets the same menu items. Their action ids count from 1.
impl HostContextMenuImpl for Host {
    fn populate(&self, _: ContextMenuTarget, builder: &mut ContextMenuBuilder) -> Result<(), HostError> {
        self.log.check_main_thread();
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
            self.log.record_on_main_thread(Call::MenuAction(id.get(), action.get()));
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
