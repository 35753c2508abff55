//! The client of MTS-ESP, a protocol through which one master plugin tunes all the others.

use mts_client_rs::Client;
use octavolt_engine::TuningMaster;
use std::sync::Arc;

#[derive(Clone)]
pub struct MtsMaster(Arc<Client>);

impl MtsMaster {
    /// Registers a client. This works even if MTS-ESP is not installed, or no master is running.
    pub fn register() -> Option<Self> {
        Client::new().ok().map(Arc::new).map(Self)
    }

    /// Returns the name of the master's scale, or `None` while there is no master.
    pub fn scale_name(&self) -> Option<String> {
        self.is_connected().then(|| self.0.scale_name())
    }
}

impl TuningMaster for MtsMaster {
    fn is_connected(&self) -> bool {
        self.0.has_master()
    }

    fn hertz(&self, key: u8, channel: Option<u8>) -> f64 {
        self.0.note_to_frequency(key, channel)
    }

    fn mutes(&self, key: u8, channel: Option<u8>) -> bool {
        self.0.should_filter_note(key, channel)
    }
}
