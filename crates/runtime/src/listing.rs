//! The order and the names in which a host gets the parameters.
//!
//! Both formats identify a parameter by its id, but some hosts store an automation lane by the parameter's position or by
//! its name. Each of those keeps what it has stored, so that its projects' lanes stay on their parameters.

use crate::host_params::HostParam;
use octavolt_patch::ParamId;
use std::sync::LazyLock;

/// The first version of the state in which Filter Model and Arp Mode have their new lanes.
const NEW_LANES: u32 = 3;

/// How a host finds the parameter of a lane that it has stored.
#[derive(Clone, Copy, Default)]
pub enum ParamListing {
    /// The list follows the signal path.
    #[default]
    ById,
    /// The list only ever grows at its end.
    ByPosition,
    /// An old lane keeps its name, and the new one gets another.
    ByName,
}

static IN_ORDER_OF_RELEASE: LazyLock<Vec<&'static HostParam>> = LazyLock::new(|| {
    let lanes = ParamId::all().flat_map(|id| [HostParam::old_lane_of(id), HostParam::of(id)]).flatten();
    let mut lanes = Vec::from_iter(lanes);
    lanes.sort_by_key(|lane| if replaces_old_lane(lane) { NEW_LANES } else { lane.param.spec().since });
    lanes
});

fn replaces_old_lane(param: &HostParam) -> bool {
    !param.is_old && HostParam::old_lane_of(param.param).is_some()
}

impl ParamListing {
    /// Qtractor calls itself "qtractorClapPlugin" or "qtractorVst3PluginHost". Mixbus is built on Ardour.
    pub fn for_host(name: &str) -> Self {
        let hosts = [("ardour", Self::ByPosition), ("mixbus", Self::ByPosition), ("qtractor", Self::ByName)];
        hosts.into_iter().find(|host| name.to_lowercase().starts_with(host.0)).map_or(Self::ById, |host| host.1)
    }

    pub fn param_at(self, position: usize) -> Option<&'static HostParam> {
        match self {
            Self::ByPosition => IN_ORDER_OF_RELEASE.get(position).copied(),
            Self::ById | Self::ByName => HostParam::all().get(position),
        }
    }

    pub fn name(self, param: &HostParam) -> String {
        match self {
            Self::ByName if param.is_old => param.param.spec().name.clone(),
            Self::ByName if replaces_old_lane(param) => format!("{} (all)", param.name),
            _ => param.name.clone(),
        }
    }
}
