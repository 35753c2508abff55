//! Finds and loads the plugin's binary, and creates its component.

use super::com::expect_ok;
use anyhow::{Context, Result, ensure};
use libloading::Library;
use std::env::consts::ARCH;
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use vst3::ComPtr;
use vst3::Steinberg::Vst::{IComponent, IComponent_iid};
use vst3::Steinberg::{IPluginFactory, IPluginFactoryTrait, PClassInfo};

/// Maps a CLAP bundle's path to the binary in the VST3 bundle beside it. Any other path is returned unchanged.
fn binary(path: &Path) -> PathBuf {
    if path.extension().is_none_or(|extension| extension != "clap") {
        return path.to_owned();
    }
    let (folder, extension) = if cfg!(target_os = "macos") {
        ("MacOS".to_owned(), "")
    } else if cfg!(windows) {
        (format!("{}-win", ARCH.replace("aarch64", "arm_64")), "vst3")
    } else {
        (format!("{ARCH}-linux"), "so")
    };
    let name = Path::new(path.file_name().unwrap_or_default()).with_extension(extension);
    path.with_extension("vst3").join("Contents").join(folder).join(name)
}

/// Calls the module's entry point for this operating system. Returns whether it succeeded.
fn call_entry_point(library: &Library) -> Result<bool> {
    if cfg!(windows) {
        // SAFETY: this is the signature that VST3 gives the function.
        return Ok(unsafe { library.get::<unsafe extern "system" fn() -> bool>(b"InitDll")?() });
    }
    let name = if cfg!(target_os = "macos") { "bundleEntry" } else { "ModuleEntry" };
    // SAFETY: both functions have this signature, and the plugin does not use the module handle.
    Ok(unsafe { library.get::<unsafe extern "C" fn(*mut c_void) -> bool>(name.as_bytes())?(null_mut()) })
}

fn factory(binary: &Path) -> Result<ComPtr<IPluginFactory>> {
    // SAFETY: the caller names a plugin that it has built.
    let library = unsafe { Library::new(binary) }?;
    // The library is never unloaded, because a window's thread runs on briefly after the window closes.
    let library = std::mem::ManuallyDrop::new(library);
    ensure!(call_entry_point(&library)?, "its entry point has failed");
    // SAFETY: this is the function's signature, and the caller owns the returned reference.
    let factory = unsafe {
        let get_factory = library.get::<unsafe extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?;
        ComPtr::from_raw(get_factory())
    };
    factory.context("it has no factory")
}

/// Creates an instance of the binary's first class.
pub fn create_component(path: &Path) -> Result<ComPtr<IComponent>> {
    let binary = binary(path);
    let factory = factory(&binary).with_context(|| format!("cannot load {}", binary.display()))?;
    let mut class = PClassInfo { cid: [0; 16], cardinality: 0, category: [0; 32], name: [0; 64] };
    let mut object = null_mut();
    // SAFETY: both ids have sixteen bytes, and the object has the interface that is asked for.
    let component = unsafe {
        expect_ok(factory.getClassInfo(0, &mut class));
        expect_ok(factory.createInstance(class.cid.as_ptr(), IComponent_iid.as_ptr(), &mut object));
        ComPtr::from_raw(object.cast())
    };
    component.context("the factory has made no component")
}
