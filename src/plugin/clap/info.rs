//! The tail, voice-info and note-ports extensions, where nice-plug's values would be wrong.

use super::plugin::{ClapPlugin, call};
use clap_sys::ext::note_ports::*;
use clap_sys::ext::tail::clap_plugin_tail;
use clap_sys::ext::voice_info::*;
use clap_sys::plugin::clap_plugin;
use octavolt_patch::table::MAX_VOICES;

pub static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
pub static VOICE_INFO: clap_plugin_voice_info = clap_plugin_voice_info { get: Some(voice_info) };
pub static NOTE_PORTS: clap_plugin_note_ports =
    clap_plugin_note_ports { count: Some(note_port_count), get: Some(note_port) };

impl ClapPlugin {
    fn inner_note_ports(&self) -> &clap_plugin_note_ports {
        // SAFETY: nice-plug implements this extension, with this table, for a plugin that takes MIDI.
        unsafe { self.inner_extension(CLAP_EXT_NOTE_PORTS) }
    }
}

unsafe extern "C" fn tail(raw: *const clap_plugin) -> u32 {
    // SAFETY: `raw` is a live plugin, as CLAP requires of every call.
    unsafe { ClapPlugin::of(raw) }.shared().tail_samples()
}

unsafe extern "C" fn voice_info(raw: *const clap_plugin, info: *mut clap_voice_info) -> bool {
    if info.is_null() {
        return false;
    }
    let (voice_capacity, flags) = (MAX_VOICES as u32, CLAP_VOICE_INFO_SUPPORTS_OVERLAPPING_NOTES);
    // SAFETY: `raw` is a live plugin, and the host's out pointer is null or writable.
    unsafe {
        info.write(clap_voice_info { voice_count: ClapPlugin::of(raw).shared().voice_count(), voice_capacity, flags })
    };
    true
}

unsafe extern "C" fn note_port_count(raw: *const clap_plugin, is_input: bool) -> u32 {
    // SAFETY: the host's arguments go unchanged to nice-plug's version of the same callback.
    unsafe {
        let plugin = ClapPlugin::of(raw);
        call!(plugin, plugin.inner_note_ports().count, is_input)
    }
}

unsafe extern "C" fn note_port(
    raw: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    // SAFETY: the host's arguments go unchanged to nice-plug, which has initialised `info` if it returns true.
    unsafe {
        let plugin = ClapPlugin::of(raw);
        let exists = !info.is_null() && call!(plugin, plugin.inner_note_ports().get, index, is_input, info);
        if exists {
            (*info).supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
        }
        exists
    }
}
