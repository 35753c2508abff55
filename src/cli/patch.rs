//! Builds a patch from the options that `render` and `show` share: a preset, settings, tuning files and waves.

use super::console::warn;
use anyhow::{Context, Error, Result, bail, ensure};
use octavolt_dsp::osc::WaveSource;
use octavolt_files::library::{self, Library, Origin};
use octavolt_files::{import, preset_file, text};
use octavolt_patch::names::quoted;
use octavolt_patch::table::{FM_SOURCES, Mixer, OSCILLATORS, Osc, RING_INPUTS};
use octavolt_patch::{ParamId, Patch, Values};
use std::path::{Path, PathBuf};

/// The number of unreadable files that the error for an unknown preset lists.
const MAX_PROBLEMS: usize = 5;

#[derive(clap::Args)]
pub struct PatchArgs {
    /// The preset to start from, by name or as a file
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<String>,
    /// Changes one of the preset's parameters, as in "Filter Cutoff=800 Hz". Can be repeated
    #[arg(long = "set", value_name = "NAME=VALUE")]
    settings: Vec<String>,
    /// Tunes the keys with a Scala scale or an AnaMark .tun file
    #[arg(long, value_name = "FILE")]
    scl: Option<PathBuf>,
    /// Maps the scale to the keys with a Scala keyboard mapping
    #[arg(long, value_name = "FILE")]
    kbm: Option<PathBuf>,
    /// Loads an audio file as the wavetable of Osc 1, or of another oscillator, as in 2=FILE
    #[arg(long, value_name = "[N=]FILE")]
    wavetable: Vec<String>,
    /// Sets that wavetable's frame size, instead of reading it from the file or detecting it
    #[arg(long, value_name = "[N=]SAMPLES")]
    frame_size: Vec<String>,
    /// Loads an audio file as the sample of Osc 1, or of another oscillator, as in 2=FILE
    #[arg(long, value_name = "[N=]FILE")]
    sample: Vec<String>,
}

impl PatchArgs {
    /// Returns the patch that the options describe, starting from `default` if they name no preset.
    pub fn patch(&self, default: Patch) -> Result<Patch> {
        let mut patch = self.preset.as_deref().map_or(Ok(default), find_preset)?;
        let frame_sizes = self.frame_sizes()?;
        for (oscillator, source, path) in self.waves() {
            let frame_size = frame_sizes[oscillator].filter(|_| source == WaveSource::Wavetable);
            let imported = import::load(source, path, frame_size)?;
            imported.notices.iter().for_each(|notice| warn(notice));
            imported.apply_to(&mut patch, oscillator);
        }
        for (oscillator, size) in frame_sizes.into_iter().enumerate() {
            let (Some(size), table) = (size, &mut patch.assets.wavetables[oscillator]) else { continue };
            let old =
                table.as_ref().with_context(|| format!("--frame-size: Osc {} has no wavetable", oscillator + 1))?;
            if old.stored.span[1] != size {
                *table = Some(import::with_frame_size(old, size).context("--frame-size")?);
            }
        }
        self.apply_settings(&mut patch)?;
        for (oscillator, ..) in self.waves().filter(|wave| !is_heard(&patch.values, wave.0)) {
            let name = format!("Osc {}", oscillator + 1);
            warn(&format!("{name} is silent, so its file is not heard; add --set \"{name} Level=100\""));
        }
        let read = |path: &Option<PathBuf>| path.as_deref().map(|path| text::read_tuning(path).map(with_warning));
        patch.assets.tuning =
            patch.assets.tuning.with_files(read(&self.scl).transpose()?, read(&self.kbm).transpose()?)?;
        Ok(patch)
    }

    /// Returns the named factory presets with the options' settings and tuning applied. If the options give a preset or
    /// a wave, that patch replaces every one of them.
    pub fn patches_for<'a>(&self, names: impl Iterator<Item = &'a str>) -> Result<Vec<Patch>> {
        let (custom, factory) = (self.patch(Patch::default())?, Library::scan(None));
        let part = |name| {
            if self.preset.is_some() || self.waves().next().is_some() {
                return Ok(custom.clone());
            }
            let mut patch = factory.find_exactly(name)?.load()?;
            patch.assets.tuning.clone_from(&custom.assets.tuning);
            self.apply_settings(&mut patch).map(|()| patch)
        };
        names.map(part).collect()
    }

    fn apply_settings(&self, patch: &mut Patch) -> Result<()> {
        for setting in &self.settings {
            let (name, value) = setting
                .split_once('=')
                .with_context(|| format!("--set {} needs the form NAME=VALUE", quoted(setting)))?;
            let (id, value) =
                patch.values.parse_setting(name.trim(), value.trim()).map_err(Error::msg).context("--set")?;
            patch.set(id, value);
        }
        Ok(())
    }

    fn waves(&self) -> impl Iterator<Item = (usize, WaveSource, &Path)> {
        let options = [(&self.wavetable, WaveSource::Wavetable), (&self.sample, WaveSource::Sample)];
        options.into_iter().flat_map(|(files, source)| {
            files.iter().map(|file| split_oscillator(file)).map(move |(n, file)| (n, source, Path::new(file)))
        })
    }

    fn frame_sizes(&self) -> Result<[Option<usize>; OSCILLATORS]> {
        let mut sizes = [None; OSCILLATORS];
        for (n, text) in self.frame_size.iter().map(|option| split_oscillator(option)) {
            let size = text.trim().parse().ok();
            ensure!(size.is_some(), "--frame-size {} is not a number of samples", quoted(text));
            sizes[n] = size;
        }
        Ok(sizes)
    }

    /// Returns every path that the options may refer to.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [self.preset.as_deref().map(Path::new), self.scl.as_deref(), self.kbm.as_deref()]
            .into_iter()
            .flatten()
            .chain(self.waves().map(|wave| wave.2))
    }
}

/// Splits an option's "N=" prefix from its value, and returns the oscillator's index. The default is Osc 1.
fn split_oscillator(option: &str) -> (usize, &str) {
    match option.as_bytes() {
        [n @ b'1'..=b'3', b'=', ..] => (usize::from(n - b'1'), &option[2..]),
        _ => (0, option),
    }
}

/// Returns whether oscillator `n` is heard: in the mix, as an FM source, or through the ring modulator.
fn is_heard(values: &Values, n: usize) -> bool {
    let is_active = |id: ParamId| values.plain(id) != 0.0 || values.routes().any(|route| route.destination == id);
    let modulates = |other: usize| {
        is_active(Osc::Fm.of(other)) && values.choice(Osc::FmSource.of(other), FM_SOURCES[other]) == Some(n)
    };
    is_active(Osc::Level.of(n))
        || (0..OSCILLATORS).any(modulates)
        || (RING_INPUTS.contains(&n) && is_active(Mixer::Ring.into()))
}

/// Prints the warning from reading a file, if there is one, and returns the contents.
fn with_warning<T>((contents, warning): (T, Option<String>)) -> T {
    warning.iter().for_each(|warning| warn(warning));
    contents
}

fn load_file(path: &Path) -> Result<Patch> {
    preset_file::load(path).map(with_warning)
}

fn find_preset(name: &str) -> Result<Patch> {
    let path = Path::new(name);
    if path.is_file() {
        return load_file(path);
    }
    let library = Library::scan(library::user_folder());
    let looks_like_a_file =
        path.components().count() > 1 || path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
    match if looks_like_a_file { library.find_exactly(name) } else { library.find(name) } {
        Ok(entry) => match &entry.origin {
            Origin::User(path) => load_file(path),
            Origin::Factory(_) => entry.load(),
        },
        Err(error) if library.is_broken(name) => Err(error),
        Err(_) if looks_like_a_file || path.exists() => load_file(path),
        Err(error) => {
            let problems = library.problems.iter().take(MAX_PROBLEMS);
            bail!("{error}{}", String::from_iter(problems.map(|problem| format!("\nnot read: {problem}"))))
        }
    }
}
