//! Locates the project's build outputs, and builds the plugin bundles.

use crate::mac;
use crate::platform::Platform;
use crate::shell::{copy, remove};
use anyhow::Result;
use cargo_metadata::{Metadata, MetadataCommand};
use std::path::{Path, PathBuf};

pub const BUNDLES: [&str; 2] = ["Octavolt.clap", "Octavolt.vst3"];

pub struct Project {
    metadata: Metadata,
}

impl Project {
    /// Opens the project: changes to its root folder, and hides the user's presets and defaults from every task.
    pub fn enter() -> Result<Self> {
        std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
        let project = Self { metadata: MetadataCommand::new().no_deps().exec()? };
        let presets = project.target("user-presets");
        remove(&presets)?;
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("OCTAVOLT_PRESETS", presets) };
        Ok(project)
    }

    pub fn target(&self, path: &str) -> PathBuf {
        self.metadata.target_directory.join(path).into()
    }

    /// Returns the path of the `octavolt` command that [`Self::bundle`] builds.
    pub fn binary(&self) -> PathBuf {
        self.target(&format!("release/octavolt{}", std::env::consts::EXE_SUFFIX))
    }

    /// Builds both bundles for release. Returns their paths, in the order of [`BUNDLES`].
    pub fn bundle(&self) -> Result<[PathBuf; 2]> {
        self.bundle_with("octavolt", &["--release".to_owned()])?;
        Ok(self.bundles())
    }

    fn bundles(&self) -> [PathBuf; 2] {
        BUNDLES.map(|name| self.target("bundled").join(name))
    }

    /// Builds and bundles `package`, passing `arguments` to `cargo build`.
    pub fn bundle_with(&self, package: &str, arguments: &[String]) -> Result<()> {
        nice_plug_xtask::build(&[package.to_owned()], arguments)?;
        nice_plug_xtask::bundle(self.metadata.target_directory.as_std_path(), package, arguments, false)?;
        mac::finish_bundles(&self.bundles())
    }

    /// Returns the path of the file `name` in a platform's release build.
    pub fn artifact(&self, platform: &Platform, name: &str) -> PathBuf {
        self.target(if platform.is_host { "" } else { &platform.triple }).join("release").join(name)
    }

    /// Makes both bundles in `folder`, from the library that has been built for this platform.
    pub fn bundle_into(&self, folder: &Path, platform: &Platform, library: &Path) -> Result<[PathBuf; 2]> {
        // The bundler needs a folder laid out like Cargo's target folder. The real one holds this machine's bundles.
        let scratch = self.target("bundling");
        remove(&scratch)?;
        let release = scratch.join(&platform.triple).join("release");
        std::fs::create_dir_all(&release)?;
        copy(library, &release.join(platform.library()))?;
        let arguments = ["--release", "--target", &platform.triple].map(String::from);
        nice_plug_xtask::bundle(&scratch, "octavolt", &arguments, false)?;
        std::fs::create_dir_all(folder)?;
        for name in BUNDLES {
            remove(&folder.join(name))?;
            std::fs::rename(scratch.join("bundled").join(name), folder.join(name))?;
        }
        let bundles = BUNDLES.map(|name| folder.join(name));
        mac::finish_bundles(&bundles).map(|()| bundles)
    }
}
