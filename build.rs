//! Cargo does not know that the factory presets' folder is embedded, and would miss a new file.

fn main() {
    println!("cargo::rerun-if-changed=assets/presets");
}
