//! What the plugin tells the host, each on the thread that CLAP asks for.

use super::front::Front;
use crate::link::HostLine;
use clack_extensions::params::{HostParams, ParamRescanFlags};
use clack_extensions::state::HostState;
use clack_extensions::voice_info::HostVoiceInfo;
use clack_plugin::prelude::{HostAudioProcessorHandle, HostMainThreadHandle, HostSharedHandle};
use std::sync::atomic::Ordering::Relaxed;

impl HostLine for HostSharedHandle<'static> {
    fn call_main_thread(&self) {
        self.request_callback();
    }

    fn wake(&self) {
        self.request_process();
    }
}

impl Front {
    /// After each block and each flush.
    pub fn check_voice_count(&self) {
        if self.voice_count() != self.known_voice_count.load(Relaxed) {
            self.host.request_callback();
        }
    }

    pub fn tell_on_audio_thread(&self, mut host: HostAudioProcessorHandle) {
        if self.common.tail.take_change()
            && let Some(tail) = self.host_tail.get()
        {
            tail.changed(&mut host);
        }
    }

    pub fn tell_on_main_thread(&self, host: HostMainThreadHandle) {
        let link = &self.common.params.link;
        if link.host.take_new_values()
            && let Some(params) = host.get_extension::<HostParams>()
        {
            params.rescan(&host, ParamRescanFlags::VALUES);
            params.request_flush(&host.shared());
        }
        if link.host.take_dirty()
            && let Some(state) = host.get_extension::<HostState>()
        {
            state.mark_dirty(&host);
        }
        let count = self.voice_count();
        if self.known_voice_count.swap(count, Relaxed) != count
            && let Some(voices) = host.get_extension::<HostVoiceInfo>()
        {
            voices.changed(&host);
        }
        if link.programs.are_in_use.swap(false, Relaxed) {
            link.read_programs();
        }
        for request in link.host.take_requests() {
            self.serve_menu(request, &host);
        }
    }
}
