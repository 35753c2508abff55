//! A host's context that has a name, and no run loop.

use std::ffi::c_void;
use vst3::Class;
use vst3::Steinberg::Vst::{IHostApplication, IHostApplicationTrait, String128};
use vst3::Steinberg::{TUID, kNotImplemented, kResultOk, tresult};

pub struct Application(pub String);

impl Class for Application {
    type Interfaces = (IHostApplication,);
}

impl IHostApplicationTrait for Application {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        let mut units = self.0.encode_utf16();
        // SAFETY: the plugin gives room for the answer.
        unsafe { name.write(std::array::from_fn(|_| units.next().unwrap_or(0))) };
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}
