//! Rebuilds the crate when the factory presets' folder changes. Cargo would not notice a new file in it.

fn main() {
    println!("cargo::rerun-if-changed=../../assets/presets");
}
