//! Provides an MTS-ESP tuning master for the tests, on Linux.

use anyhow::{Result, ensure};
use libloading::Library;
use std::ffi::{c_int, c_void};
use std::path::Path;
use std::process::Command;

/// The path that clients load. The mock has it as its soname, so the loader gives clients the mock instead.
const LIBRARY_PATH: &str = "/usr/local/lib/libMTS.so";

/// An MTS-ESP master. Connect it before the process loads a plugin. It deregisters when it is dropped.
pub struct TuningMaster(&'static Library);

/// Calls a function of the library. Each argument is written as `value => C type`.
macro_rules! call {
    ($master:expr, $name:literal $(, $argument:expr => $kind:ty)* $(; $result:ty)?) => {
        // SAFETY: each use states the function's real signature, and passes keys and channels that are in range.
        unsafe {
            let function = $master.0.get::<unsafe extern "C" fn($($kind),*) $(-> $result)?>($name);
            function.expect("the library has the function")($($argument),*)
        }
    };
}

impl TuningMaster {
    /// Compiles a mock library in `folder` and registers with it. `OCTAVOLT_REAL_MTS` selects the installed library.
    pub fn connect(folder: &Path) -> Result<Self> {
        let mut path = Path::new(LIBRARY_PATH).to_owned();
        if std::env::var_os("OCTAVOLT_REAL_MTS").is_none() {
            path = folder.join("libMTS.so");
            std::fs::write(path.with_extension("c"), include_str!("library.c"))?;
            let mut compiler = Command::new("cc");
            compiler.args(["-shared", "-fPIC", &format!("-Wl,-soname,{LIBRARY_PATH}"), "-o"]);
            ensure!(compiler.arg(&path).arg(path.with_extension("c")).status()?.success(), "cc has failed");
        }
        // SAFETY: loading the library only initialises its own tables.
        let master = Self(Box::leak(Box::new(unsafe { Library::new(path) }?)));
        call!(master, b"MTS_RegisterMaster", std::ptr::null_mut() => *mut c_void);
        Ok(master)
    }

    /// Sets the frequency of every key, in Hz.
    pub fn tune(&self, hertz: impl Fn(u8) -> f64) {
        (0..128).for_each(|key| call!(self, b"MTS_SetNoteTuning", hertz(key) => f64, key => u8));
    }

    /// Gives one channel (0 to 15) its own tuning, with the frequency of every key in Hz.
    pub fn tune_channel(&self, channel: u8, hertz: impl Fn(u8) -> f64) {
        assert!(channel < 16);
        call!(self, b"MTS_SetMultiChannel", true => bool, channel => u8);
        for key in 0..128 {
            call!(self, b"MTS_SetMultiChannelNoteTuning", hertz(key) => f64, key => u8, channel => u8);
        }
    }

    /// Marks a key as outside the scale, so that clients do not play it.
    pub fn filter_note(&self, key: u8) {
        assert!(key < 128);
        call!(self, b"MTS_FilterNote", true => bool, key => u8, -1 => i8);
    }

    /// Returns the number of registered clients.
    pub fn clients(&self) -> i32 {
        call!(self, b"MTS_GetNumClients"; c_int)
    }
}

impl Drop for TuningMaster {
    fn drop(&mut self) {
        call!(self, b"MTS_DeregisterMaster");
    }
}
