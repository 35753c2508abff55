//! The state extension. The entry point hands the wrapper values after each block, so the gate has to
//! close before the wrapper starts to load.

use super::front::{Front, call};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

pub static TABLE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

impl Front {
    fn inner_state(&self) -> &clap_plugin_state {
        // SAFETY: the wrapper always has it.
        unsafe { self.inner_extension(CLAP_EXT_STATE) }
    }
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: this is the host's call, passed on as it came.
    unsafe {
        let front = Front::of(plugin);
        call!(front, front.inner_state().save, stream)
    }
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: this is the host's call, passed on as it came.
    unsafe {
        let front = Front::of(plugin);
        let _closed = front.common.params.gate.close();
        call!(front, front.inner_state().load, stream)
    }
}
