//! What Cargo cannot work out by itself.

fn main() {
    // The factory presets' folder is embedded, and a new file in it would go unnoticed.
    println!("cargo::rerun-if-changed=assets/presets");
    // Rust's standard library leaves a destructor on each host thread that has called the plugin.
    // If the host unloaded the library, the end of such a thread would jump into nothing.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
