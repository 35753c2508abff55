//! The options that choose and change a sound.

use super::warn;
use anyhow::{Context, Error, Result, bail, ensure};
use octavolt_dsp::osc::Material;
use octavolt_files::library::{self, Library, Origin};
use octavolt_files::{import, preset_file, text};
use octavolt_patch::names::quoted;
use octavolt_patch::table::{FM_SOURCES, Mixer, OSCILLATORS, Osc, RING_INPUTS};
use octavolt_patch::{ParamId, Patch, Values};
use std::path::{Path, PathBuf};

/// Of the files that could not be read, a refusal lists this many.
const MOST_PROBLEMS: usize = 5;

#[derive(clap::Args)]
pub struct SoundArgs {
    /// A preset's name, or a preset file
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<String>,
    /// Sets a parameter after the preset, as in "Filter Cutoff=800 Hz". Repeat it for more
    #[arg(long = "set", value_name = "NAME=VALUE")]
    settings: Vec<String>,
    /// A Scala scale, or an AnaMark .tun file
    #[arg(long, value_name = "FILE")]
    scl: Option<PathBuf>,
    /// A Scala keyboard mapping
    #[arg(long, value_name = "FILE")]
    kbm: Option<PathBuf>,
    /// An audio file for the Wavetable model of Osc 1, or with "2=" in front, of another
    #[arg(long, value_name = "[N=]FILE")]
    wavetable: Vec<String>,
    /// The samples in each frame of that wavetable, in place of what its file says or its audio suggests
    #[arg(long, value_name = "[N=]SAMPLES")]
    frame_size: Vec<String>,
    /// An audio file for the Sample model, in the same way
    #[arg(long, value_name = "[N=]FILE")]
    sample: Vec<String>,
}

impl SoundArgs {
    /// The sound that the options describe, starting from `default` if they name no preset.
    pub fn patch(&self, default: Patch) -> Result<Patch> {
        let mut patch = self.preset.as_deref().map_or(Ok(default), find_preset)?;
        let frame_sizes = self.frame_sizes()?;
        for (oscillator, material, path) in self.waves() {
            let frame_size = frame_sizes[oscillator].filter(|_| material == Material::Wavetable);
            let imported = import::load(material, path, frame_size)?;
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

    /// A sound for each of these factory presets. Options that make a sound of their own give it to every part.
    pub fn parts<'a>(&self, names: impl Iterator<Item = &'a str>) -> Result<Vec<Patch>> {
        let (own, factory) = (self.patch(Patch::default())?, Library::scan(None));
        let part = |name| {
            if self.preset.is_some() || self.waves().next().is_some() {
                return Ok(own.clone());
            }
            let mut patch = factory.find_exactly(name)?.load()?;
            patch.assets.tuning.clone_from(&own.assets.tuning);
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

    fn waves(&self) -> impl Iterator<Item = (usize, Material, &Path)> {
        let options = [(&self.wavetable, Material::Wavetable), (&self.sample, Material::Sample)];
        options.into_iter().flat_map(|(files, material)| {
            files.iter().map(|file| for_oscillator(file)).map(move |(n, file)| (n, material, Path::new(file)))
        })
    }

    fn frame_sizes(&self) -> Result<[Option<usize>; OSCILLATORS]> {
        let mut sizes = [None; OSCILLATORS];
        for (n, text) in self.frame_size.iter().map(|option| for_oscillator(option)) {
            let size = text.trim().parse().ok();
            ensure!(size.is_some(), "--frame-size {} is not a number of samples", quoted(text));
            sizes[n] = size;
        }
        Ok(sizes)
    }

    /// Every file that the options may name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [self.preset.as_deref().map(Path::new), self.scl.as_deref(), self.kbm.as_deref()]
            .into_iter()
            .flatten()
            .chain(self.waves().map(|wave| wave.2))
    }
}

/// The oscillator that an option names in front of its value, or else the first.
fn for_oscillator(option: &str) -> (usize, &str) {
    match option.as_bytes() {
        [n @ b'1'..=b'3', b'=', ..] => (usize::from(n - b'1'), &option[2..]),
        _ => (0, option),
    }
}

/// By itself, or as what modulates another.
fn is_heard(values: &Values, n: usize) -> bool {
    let is_up = |id: ParamId| values.plain(id) != 0.0 || values.routes().any(|route| route.destination == id);
    let modulates =
        |other: usize| is_up(Osc::Fm.of(other)) && values.choice(Osc::FmSource.of(other), FM_SOURCES[other]) == Some(n);
    is_up(Osc::Level.of(n))
        || (0..OSCILLATORS).any(modulates)
        || (RING_INPUTS.contains(&n) && is_up(Mixer::Ring.into()))
}

/// Prints the warning that reading a file has given, if any, and returns the contents.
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
        Err(error) if library.has_broken(name) => Err(error),
        Err(_) if looks_like_a_file || path.exists() => load_file(path),
        Err(error) => {
            let problems = library.problems.iter().take(MOST_PROBLEMS);
            bail!("{error}{}", String::from_iter(problems.map(|problem| format!("\nnot read: {problem}"))))
        }
    }
}
