//! Implements `cargo xtask install` and `cargo xtask uninstall`.

use crate::demo;
use crate::project::{BUNDLES, Project};
use crate::shell::{copy, remove};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

/// Returns each bundle's install path, in the per-user folders that the CLAP and VST3 specifications name.
fn destinations() -> Result<[PathBuf; 2]> {
    let home = dirs::home_dir().context("this account has no home folder")?;
    let (base, folders) = if cfg!(target_os = "macos") {
        (home.join("Library/Audio/Plug-Ins"), ["CLAP", "VST3"])
    } else if cfg!(windows) {
        (dirs::data_local_dir().unwrap_or(home.join("AppData/Local")).join("Programs/Common"), ["CLAP", "VST3"])
    } else {
        (home, [".clap", ".vst3"])
    };
    Ok([0, 1].map(|n| base.join(folders[n]).join(BUNDLES[n])))
}

/// Installs a bundle by copying and then renaming, because overwriting a loaded library would crash a running DAW.
fn replace(bundle: &Path, destination: &Path) -> Result<()> {
    let (folder, temporary) = (destination.parent().context("no folder")?, destination.with_extension("new"));
    std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    remove(&temporary)?;
    copy(bundle, &temporary)?;
    if destination.is_dir() {
        remove(destination)?;
    }
    std::fs::rename(&temporary, destination)
        .with_context(|| format!("cannot replace {}; close your DAW and try again", destination.display()))
}

pub fn install(project: &Project) -> Result<()> {
    let destinations = destinations()?;
    for (bundle, destination) in project.bundle()?.iter().zip(&destinations) {
        replace(bundle, destination)?;
        println!("Installed {}", destination.display());
    }
    let wav = project.target("octavolt-demo.wav");
    demo::play(&destinations[0], &wav)?;
    println!("Played the demo through the installed CLAP: {}", wav.display());
    println!("Rescan the plugins in your DAW, and add Octavolt to an instrument track.");
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for destination in destinations()? {
        println!("{} {}", if remove(&destination)? { "Removed" } else { "There is no" }, destination.display());
    }
    println!("Your own presets are left where they are.");
    Ok(())
}
