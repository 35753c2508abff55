//! Keeps the plugin's library loaded on Linux.
//!
//! Rust's standard library registers a destructor on each host thread that has called the plugin. If the host unloaded
//! the library, such a thread would crash when it ends.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
