//! The state extension. A CLAP state is the runtime's JSON, prefixed with its length as eight little-endian bytes.

use super::plugin::ClapPlugin;
use anyhow::{Result, ensure};
use clack_plugin::stream::{InputStream, OutputStream};
use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use octavolt_runtime::state;
use std::io::{Read, Write};

pub static TABLE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

unsafe extern "C" fn save(raw: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: `raw` is a live plugin, and `stream` is null or valid for this call.
    let (plugin, stream) = unsafe { (ClapPlugin::of(raw), stream.cast_mut().as_mut()) };
    // SAFETY: `stream` is the host's, with valid callbacks, and is not used after this call.
    let Some(stream) = stream.map(|stream| unsafe { OutputStream::from_raw_mut(stream) }) else { return false };
    let state = state::save(plugin.shared());
    stream.write_all(&(state.len() as u64).to_le_bytes()).and_then(|()| stream.write_all(&state)).is_ok()
}

fn read(stream: &mut InputStream) -> Result<Vec<u8>> {
    let (mut length, mut state) = ([0; 8], Vec::new());
    stream.read_exact(&mut length)?;
    let length = u64::from_le_bytes(length);
    ensure!(length <= state::MAX_BYTES && stream.take(length).read_to_end(&mut state)? as u64 == length);
    Ok(state)
}

unsafe extern "C" fn load(raw: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: `raw` is a live plugin, and `stream` is null or valid for this call.
    let (plugin, stream) = unsafe { (ClapPlugin::of(raw), stream.cast_mut().as_mut()) };
    // SAFETY: `stream` is the host's, with valid callbacks, and is not used after this call.
    let Some(stream) = stream.map(|stream| unsafe { InputStream::from_raw_mut(stream) }) else { return false };
    let has_loaded = read(stream).and_then(|state| state::load(plugin.shared(), &state)).is_ok();
    // SAFETY: CLAP loads a state on the main thread.
    plugin.notify_host(&unsafe { plugin.host.as_main_thread_unchecked() });
    has_loaded
}
