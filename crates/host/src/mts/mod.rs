//! An MTS-ESP master, on Linux.

use anyhow::{Result, ensure};
use libloading::Library;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::process::Command;

/// Where clients look for the library. One that is loaded under this name is found there too.
const LIBRARY_PATH: &str = "/usr/local/lib/libMTS.so";

/// It must be there before the process loads a plugin. It is connected until it is dropped.
pub struct TuningMaster(&'static Library);

/// Calls one of the library's functions, with arguments of the types that it has.
macro_rules! call {
    ($master:expr, $name:literal $(, $argument:expr => $kind:ty)* $(; $result:ty)?) => {
        // SAFETY: each use has the function's signature, and keys and channels in their ranges.
        unsafe {
            let function = $master.0.get::<unsafe extern "C" fn($($kind),*) $(-> $result)?>($name);
            function.expect("the library has the function")($($argument),*)
        }
    };
}

impl TuningMaster {
    /// Builds a stand-in for the library in this folder, or takes the installed one if
    /// `OCTAVOLT_REAL_MTS` is set.
    pub fn connect(folder: &Path) -> Result<Self> {
        let mut path = Path::new(LIBRARY_PATH).to_owned();
        if std::env::var_os("OCTAVOLT_REAL_MTS").is_none() {
            path = folder.join("libMTS.so");
            std::fs::write(path.with_extension("c"), include_str!("library.c"))?;
            let mut compiler = Command::new("cc");
            compiler.args(["-shared", "-fPIC", &format!("-Wl,-soname,{LIBRARY_PATH}"), "-o"]);
            ensure!(compiler.arg(&path).arg(path.with_extension("c")).status()?.success(), "cc has failed");
        }
        // SAFETY: loading it only sets up its own tables.
        let master = Self(Box::leak(Box::new(unsafe { Library::new(path) }?)));
        call!(master, b"MTS_RegisterMaster", std::ptr::null_mut() => *mut c_void);
        Ok(master)
    }

    /// Gives every key its frequency.
    pub fn tune(&self, hertz: impl Fn(u8) -> f64) {
        (0..128).for_each(|key| call!(self, b"MTS_SetNoteTuning", hertz(key) => f64, key => u8));
    }

    /// The same for one channel, which from then on has a tuning of its own.
    pub fn tune_channel(&self, channel: u8, hertz: impl Fn(u8) -> f64) {
        assert!(channel < 16);
        call!(self, b"MTS_SetMultiChannel", true => bool, channel => u8);
        for key in 0..128 {
            call!(self, b"MTS_SetMultiChannelNoteTuning", hertz(key) => f64, key => u8, channel => u8);
        }
    }

    /// Leaves a key out of the scale.
    pub fn silence(&self, key: u8) {
        assert!(key < 128);
        call!(self, b"MTS_FilterNote", true => bool, key => u8, -1 => i8);
    }

    /// Names the scale.
    pub fn name(&self, name: &CStr) {
        call!(self, b"MTS_SetScaleName", name.as_ptr() => *const c_char);
    }

    /// How many plugins have registered.
    pub fn clients(&self) -> i32 {
        call!(self, b"MTS_GetNumClients"; c_int)
    }
}

impl Drop for TuningMaster {
    fn drop(&mut self) {
        call!(self, b"MTS_DeregisterMaster");
    }
}
