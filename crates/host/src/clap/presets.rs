//! Discovers and loads presets through CLAP, as a host's preset browser does.

use super::callbacks::text_of;
use super::instance::{ClapInstance, HOST_NAME, host_info, load_entry};
use crate::plugin::Plugin;
use anyhow::{Context, Result};
use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::HostError;
use clack_host::utils::{Timestamp, UniversalPluginId};
use std::ffi::{CStr, CString};
use std::path::{Path, PathBuf};

/// A preset that the plugin's preset provider has listed.
#[derive(Clone, Debug, Default)]
pub struct DiscoveredPreset {
    /// The name that the browser shows.
    pub name: String,
    /// The preset's file, or `None` for a preset that is built into the plugin.
    pub file: Option<PathBuf>,
    /// The load key that identifies a built-in preset.
    pub key: Option<CString>,
    /// The id of the plugin that the preset is for.
    pub plugin: String,
    /// The description that the browser shows.
    pub description: String,
    /// The preset's creator.
    pub author: String,
    /// The preset's tags.
    pub features: Vec<String>,
    /// The provider's error message, if it could not read the preset.
    pub error: Option<String>,
}

#[derive(Default)]
struct PresetIndexer {
    extensions: Vec<String>,
    /// The declared locations. `None` stands for the plugin's built-in presets.
    folders: Vec<Option<PathBuf>>,
}

impl IndexerImpl for PresetIndexer {
    fn declare_filetype(&mut self, kind: FileType) -> Result<(), HostError> {
        self.extensions.push(text_of(kind.file_extension));
        Ok(())
    }

    fn declare_location(&mut self, info: LocationInfo) -> Result<(), HostError> {
        self.folders.push(info.location.file_path().map(|path| text_of(Some(path)).into()));
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Ok(())
    }
}

struct PresetCollector(Vec<DiscoveredPreset>);

impl PresetCollector {
    fn last(&mut self) -> &mut DiscoveredPreset {
        self.0.last_mut().expect("a preset has begun")
    }
}

impl MetadataReceiverImpl for PresetCollector {
    fn on_error(&mut self, _: i32, message: Option<&CStr>) {
        self.0.push(DiscoveredPreset { error: Some(text_of(message)), ..DiscoveredPreset::default() });
    }

    fn begin_preset(&mut self, name: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        self.0.push(DiscoveredPreset {
            name: text_of(name),
            key: key.map(CStr::to_owned),
            ..DiscoveredPreset::default()
        });
        Ok(())
    }

    fn add_plugin_id(&mut self, plugin: UniversalPluginId) {
        self.last().plugin = text_of(Some(plugin.id));
    }

    fn set_description(&mut self, description: &CStr) {
        self.last().description = text_of(Some(description));
    }

    fn add_feature(&mut self, feature: &CStr) {
        self.last().features.push(text_of(Some(feature)));
    }

    fn set_soundpack_id(&mut self, _: &CStr) {}
    fn set_flags(&mut self, _: Flags) {}
    fn add_creator(&mut self, creator: &CStr) {
        self.last().author = text_of(Some(creator));
    }
    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}
    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}

fn at_location<T>(file: Option<&Path>, call: impl FnOnce(Location) -> T) -> T {
    let path = file.map(|file| CString::new(file.as_os_str().as_encoded_bytes()).expect("a path has no zero"));
    call(path.as_deref().map_or(Location::Plugin, |path| Location::File { path }))
}

/// Returns a bundle's built-in presets and those in the folders that it declares, without searching subfolders.
pub fn discover_presets(bundle: &Path) -> Result<Vec<DiscoveredPreset>> {
    let entry = load_entry(bundle)?;
    let factory = entry.get_factory::<PresetDiscoveryFactory>().context("the bundle lists no presets")?;
    let id = factory.get_provider_descriptor(0).and_then(|provider| provider.id()).context("it has no provider")?;
    let mut provider = Provider::instantiate(PresetIndexer::default(), &entry, id, &host_info(HOST_NAME)?)?;
    let PresetIndexer { extensions, folders } = std::mem::take(provider.indexer_mut());
    let is_preset = |file: &PathBuf| extensions.iter().any(|known| file.extension().is_some_and(|own| own == &**known));
    let mut found = Vec::new();
    for folder in folders {
        let files = match folder {
            None => vec![None],
            Some(folder) => folder.read_dir()?.flatten().map(|file| file.path()).filter(is_preset).map(Some).collect(),
        };
        for file in files {
            let mut collector = PresetCollector(Vec::new());
            at_location(file.as_deref(), |location| provider.get_metadata(location, &mut collector));
            found.extend(collector.0.into_iter().map(|preset| DiscoveredPreset { file: file.clone(), ..preset }));
        }
    }
    Ok(found)
}

impl ClapInstance {
    /// Loads a preset from its TOML text, through a temporary file.
    pub fn set_preset(&mut self, text: &str) -> Result<&mut Self> {
        let file = tempfile::Builder::new().suffix(".toml").tempfile()?;
        std::fs::write(&file, text)?;
        let preset = DiscoveredPreset { file: Some(file.path().into()), ..DiscoveredPreset::default() };
        anyhow::ensure!(self.load_preset(&preset), "{:?}", self.calls());
        Ok(self)
    }

    /// Loads a preset as the host's browser does. Returns whether the plugin accepted it.
    pub fn load_preset(&mut self, preset: &DiscoveredPreset) -> bool {
        let (loader, handle) = self.extension::<PluginPresetLoad>();
        let key = preset.key.as_deref();
        at_location(preset.file.as_deref(), |location| loader.load_from_location(&handle, location, key).is_ok())
    }
}
