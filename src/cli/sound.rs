//! The options that choose and change a sound.

use crate::library::{self, Library};
use anyhow::{Context, Error, Result, bail};
use octavolt_dsp::osc::Material;
use octavolt_engine::patch::{Patch, preset};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct SoundArgs {
    /// A preset's name, or a preset file
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<String>,
    /// Sets a parameter after the preset, as in "Filter Cutoff=800 Hz". Repeat it for more
    #[arg(long = "set", value_name = "NAME=VALUE")]
    settings: Vec<String>,
    /// A Scala scale
    #[arg(long, value_name = "FILE")]
    scl: Option<PathBuf>,
    /// A Scala keyboard mapping
    #[arg(long, value_name = "FILE")]
    kbm: Option<PathBuf>,
    /// A WAV for the Wavetable model of Osc 1, or with "2=" in front, of another
    #[arg(long, value_name = "[N=]FILE")]
    wavetable: Vec<String>,
    /// A WAV for the Sample model, in the same way
    #[arg(long, value_name = "[N=]FILE")]
    sample: Vec<String>,
}

impl SoundArgs {
    /// The sound that the options describe, starting from `default` if they name no preset.
    pub fn patch(&self, default: Patch) -> Result<Patch> {
        let mut patch = self.preset.as_deref().map_or(Ok(default), find_preset)?;
        for (oscillator, material, path) in self.waves() {
            patch.load_wave(oscillator, material, path)?;
        }
        for setting in &self.settings {
            let (name, value) =
                setting.split_once('=').with_context(|| format!("--set \"{setting}\" needs the form NAME=VALUE"))?;
            patch.values.set_text(name.trim(), value.trim()).map_err(Error::msg).context("--set")?;
        }
        patch.assets.tuning = patch.assets.tuning.with_files(self.scl.as_deref(), self.kbm.as_deref())?;
        Ok(patch)
    }

    fn waves(&self) -> impl Iterator<Item = (usize, Material, &Path)> {
        let options = [(&self.wavetable, Material::Wavetable), (&self.sample, Material::Sample)];
        options.into_iter().flat_map(|(files, material)| {
            files.iter().map(move |file| match file.as_bytes() {
                [n @ b'1'..=b'3', b'=', ..] => (usize::from(n - b'1'), material, Path::new(&file[2..])),
                _ => (0, material, Path::new(file)),
            })
        })
    }

    /// Every file that the options may name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [self.preset.as_deref().map(Path::new), self.scl.as_deref(), self.kbm.as_deref()]
            .into_iter()
            .flatten()
            .chain(self.waves().map(|wave| wave.2))
    }
}

fn find_preset(name: &str) -> Result<Patch> {
    let path = Path::new(name);
    if path.is_file() || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
        return preset::load(path);
    }
    let library = Library::scan(library::user_folder());
    match library.find(name) {
        Ok(entry) => entry.load(),
        Err(_) if path.exists() || path.components().count() > 1 => preset::load(path),
        Err(error) => bail!(
            "{error}{}",
            library.problems.iter().map(|problem| format!("\nnot read: {problem}")).collect::<String>()
        ),
    }
}
