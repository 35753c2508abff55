//! The parameter extension.

use super::events::Input;
use super::front::{Front, call};
use crate::link::HostValues;
use crate::plugin::message::Message;
use clack_plugin::prelude::{ClapId, InputEvents};
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::*;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use octavolt_engine::patch::Kind;
use octavolt_engine::patch::table::Voice;
use std::ffi::c_char;
use std::ptr::null;

pub static TABLE: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(info),
    get_value: Some(value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};

impl Front {
    /// As the wrapper has made them, in the host's order.
    pub fn parameter_ids(&self) -> Vec<ClapId> {
        // SAFETY: the place is in the list, and all zeros are a valid description.
        let id_at = |place: usize| unsafe {
            let mut info: clap_param_info = std::mem::zeroed();
            call!(self, self.inner_params.get_info, place as u32, &mut info);
            ClapId::new(info.id)
        };
        (0..self.common.params.specs().len()).map(id_at).collect()
    }

    /// Gives the wrapper these values, and lets it send the editor's edits.
    ///
    /// # Safety
    /// It is called where the host may flush, and `output` is null or the host's.
    pub unsafe fn flush_wrapper(&self, input: Option<&InputEvents>, output: *const clap_output_events) {
        // SAFETY: the caller vouches for the thread and the list.
        unsafe { call!(self, self.inner_params.flush, input.map_or(null(), |input| input.as_raw()), output) }
    }

    /// Takes what there is for the parameters, in events that are not played.
    pub fn take_values(&self, input: &Input) {
        input.read(|_, message| match message {
            Message::Value { place, position } => self.common.params.turn(place, position),
            Message::Modulation { place, amount } => self.common.params.modulate(place, amount),
            _ => {}
        });
        // The engine drops its zones only in its next block, and a state may be loaded before that.
        let params = &self.common.params;
        if params.knob(Voice::Mpe.into()) == 0 {
            params.link.zones.set(None);
        }
    }

    /// Gives the wrapper the last value of each parameter that has moved.
    ///
    /// # Safety
    /// It is called where the host may flush.
    pub unsafe fn pass_on_values(&self) {
        let _in_block = self.common.params.gate.enter();
        if !self.common.params.gate.is_open() {
            return;
        }
        self.common.params.overrides.pass_on(|place, position| {
            // A host that sends a whole sound sends hundreds that stay where they are.
            if position == self.common.params.stored_position(place) {
                return;
            }
            let event = self.ids.value_event(0, place, position);
            // SAFETY: the caller vouches for the thread.
            unsafe { self.flush_wrapper(Some(&InputEvents::from_buffer(&event)), null()) };
        });
        self.check_voice_count();
    }
}

unsafe extern "C" fn count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host calls with its live instance.
    unsafe { Front::of(plugin) }.common.params.specs().len() as u32
}

unsafe extern "C" fn info(plugin: *const clap_plugin, place: u32, info: *mut clap_param_info) -> bool {
    // SAFETY: the host calls with its live instance.
    let front = unsafe { Front::of(plugin) };
    // The wrapper would abort on the place after the last.
    let Some(spec) = front.common.params.specs().get(place as usize) else { return false };
    // SAFETY: this is the host's call, passed on as it came. The wrapper fills in `info` if it agrees.
    unsafe {
        let is_filled = call!(front, front.inner_params.get_info, place, info);
        if is_filled && matches!(spec.kind, Kind::Choice(_)) {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        is_filled
    }
}

unsafe extern "C" fn value(plugin: *const clap_plugin, id: clap_id, value: *mut f64) -> bool {
    // SAFETY: the host calls with its live instance.
    let front = unsafe { Front::of(plugin) };
    let Some(place) = ClapId::from_raw(id).and_then(|id| front.ids.place(id)).filter(|_| !value.is_null()) else {
        return false;
    };
    // SAFETY: the host has given room for a number.
    unsafe { value.write(front.ids.value(place, front.common.params.position(place))) };
    true
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: clap_id,
    value: f64,
    text: *mut c_char,
    room: u32,
) -> bool {
    // SAFETY: this is the host's call, passed on as it came.
    unsafe {
        let front = Front::of(plugin);
        call!(front, front.inner_params.value_to_text, id, value, text, room)
    }
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: clap_id,
    text: *const c_char,
    value: *mut f64,
) -> bool {
    // SAFETY: this is the host's call, passed on as it came.
    unsafe {
        let front = Front::of(plugin);
        call!(front, front.inner_params.text_to_value, id, text, value)
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: this is the host's flush, with its live instance and its lists.
    unsafe {
        let front = Front::of(plugin);
        front.flush_wrapper(None, output);
        front.take_values(&front.input(input, None));
        front.pass_on_values();
    }
}
