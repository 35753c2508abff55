//! The preset-discovery factory, which lists the factory presets and the user's as files for the host's browser.

use super::plugin::DESCRIPTOR;
use super::strings::{c_string, path_of};
use crate::plugin::processor::Octavolt;
use clack_extensions::preset_discovery::prelude::*;
use clack_plugin::factory::FactoryImplementation;
use clack_plugin::prelude::PluginError;
use nice_plug::prelude::Plugin;
use octavolt_files::library::{self, Library, factory_cache};
use octavolt_files::preset_file;
use octavolt_patch::Metadata;
use std::ffi::{CStr, CString, c_void};
use std::path::PathBuf;
use std::sync::LazyLock;

/// Hosts store this id in their index, so it must never change.
const PROVIDER_ID: &str = "org.octavolt.presets";

struct Factory(ProviderDescriptor);

struct Provider;

pub fn factory() -> *const c_void {
    static FACTORY: LazyLock<PresetDiscoveryFactoryWrapper<Factory>> = LazyLock::new(|| {
        let descriptor = ProviderDescriptor::new(PROVIDER_ID, "Octavolt presets").with_vendor(Octavolt::VENDOR);
        PresetDiscoveryFactoryWrapper::new(Factory(descriptor))
    });
    FACTORY.wrapper().as_raw_ptr().cast()
}

impl PresetDiscoveryFactoryImpl for Factory {
    fn provider_count(&self) -> u32 {
        1
    }

    fn provider_descriptor(&self, index: u32) -> Option<&ProviderDescriptor> {
        (index == 0).then_some(&self.0)
    }

    fn create_provider<'a>(&'a self, indexer: IndexerInfo<'a>, id: &CStr) -> Option<ProviderInstance<'a>> {
        (self.0.id() == Some(id)).then(|| ProviderInstance::new(indexer, &self.0, declare_locations))
    }
}

/// Declares the file type and the preset locations. A host that rejects one declaration still gets the others.
fn declare_locations(mut indexer: Indexer) -> Result<Provider, PluginError> {
    let file_type = FileType { name: c"Octavolt preset", description: None, file_extension: Some(c"toml") };
    let _ = indexer.declare_filetype(file_type);
    // If the factory presets cannot be written to files, they are listed by name as part of the plugin.
    let copies = factory_cache::write().ok().and_then(c_path);
    let location = copies.as_deref().map_or(Location::Plugin, |path| Location::File { path });
    let _ = indexer.declare_location(LocationInfo { name: c"Factory", flags: Flags::IS_FACTORY_CONTENT, location });
    if let Some(path) = &user_folder() {
        let location = Location::File { path };
        let _ = indexer.declare_location(LocationInfo { name: c"User", flags: Flags::IS_USER_CONTENT, location });
    }
    Ok(Provider)
}

/// Creates and returns the user's folder. A host asks only once and then watches it, so it must exist even if empty.
fn user_folder() -> Option<CString> {
    let folder = std::path::absolute(library::user_folder()?).ok()?;
    std::fs::create_dir_all(&folder).ok()?;
    c_path(folder)
}

fn c_path(path: PathBuf) -> Option<CString> {
    CString::new(path.into_os_string().into_encoded_bytes()).ok()
}

impl ProviderImpl<'_> for Provider {
    fn get_metadata(&mut self, location: Location, receiver: &mut MetadataReceiver) -> Result<(), PluginError> {
        let Location::File { path } = location else {
            return Library::scan(None).entries.iter().try_for_each(|entry| describe(&entry.metadata, true, receiver));
        };
        let header = preset_file::read_header(path_of(path).map_err(|error| PluginError::Error(error.into()))?);
        match header.error {
            Some(error) => Err(PluginError::Error(error.into())),
            None => describe(&header.metadata, false, receiver),
        }
    }
}

fn describe(metadata: &Metadata, has_key: bool, receiver: &mut MetadataReceiver) -> Result<(), PluginError> {
    let name = c_string(&metadata.name);
    receiver.begin_preset(Some(&name), has_key.then_some(&name))?;
    receiver.add_plugin_id(UniversalPluginId::clap(DESCRIPTOR.clap_id()));
    if !metadata.description.is_empty() {
        receiver.set_description(&c_string(&metadata.description));
    }
    if !metadata.author.is_empty() {
        receiver.add_creator(&c_string(&metadata.author));
    }
    for feature in [&metadata.category].into_iter().chain(&metadata.tags).filter(|feature| !feature.is_empty()) {
        receiver.add_feature(&c_string(&feature.to_lowercase()));
    }
    Ok(())
}
