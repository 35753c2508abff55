//! The order and the names under which a host gets the parameters.
//!
//! Both formats identify a parameter by its id, but some hosts store automation by the parameter's index or name. For
//! those hosts the index or the name stays the same across releases, so that automation stays on its parameter.

use crate::host_params::HostParam;
use octavolt_patch::ParamId;
use std::sync::LazyLock;

/// The first version of the state in which Filter Model and Arp Mode have new host parameters beside the legacy ones.
const REPLACEMENT_VERSION: u32 = 3;

/// How a host identifies the parameter of its stored automation.
#[derive(Clone, Copy, Default)]
pub enum ParamListing {
    /// By id, so the list can follow the signal path.
    #[default]
    ById,
    /// By index, so the list only ever grows at its end.
    ByIndex,
    /// By name, so a legacy parameter keeps its original name, and its replacement gets the suffix "(all)".
    ByName,
}

static RELEASE_ORDER: LazyLock<Vec<&'static HostParam>> = LazyLock::new(|| {
    let params = ParamId::all().flat_map(|id| [HostParam::legacy_of(id), HostParam::of(id)]).flatten();
    let mut params = Vec::from_iter(params);
    params.sort_by_key(|param| if replaces_legacy(param) { REPLACEMENT_VERSION } else { param.param.spec().since });
    params
});

fn replaces_legacy(param: &HostParam) -> bool {
    !param.is_legacy && HostParam::legacy_of(param.param).is_some()
}

impl ParamListing {
    /// Qtractor calls itself "qtractorClapPlugin" or "qtractorVst3PluginHost". Mixbus is built on Ardour.
    pub fn for_host(name: &str) -> Self {
        let hosts = [("ardour", Self::ByIndex), ("mixbus", Self::ByIndex), ("qtractor", Self::ByName)];
        hosts.into_iter().find(|host| name.to_lowercase().starts_with(host.0)).map_or(Self::ById, |host| host.1)
    }

    pub fn param_at(self, index: usize) -> Option<&'static HostParam> {
        match self {
            Self::ByIndex => RELEASE_ORDER.get(index).copied(),
            Self::ById | Self::ByName => HostParam::all().get(index),
        }
    }

    pub fn name(self, param: &HostParam) -> String {
        match self {
            Self::ByName if param.is_legacy => param.param.spec().name.clone(),
            Self::ByName if replaces_legacy(param) => format!("{} (all)", param.name),
            _ => param.name.clone(),
        }
    }
}
