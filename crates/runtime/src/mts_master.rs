//! This instance as a client of MTS-ESP, through which one plugin tunes all the others.

use mts_client_rs::Client;
use octavolt_engine::TuningMaster;
use std::sync::Arc;

#[derive(Clone)]
pub struct MtsMaster(Arc<Client>);

impl MtsMaster {
    /// It works whether or not MTS-ESP is installed, and whether or not a master is running.
    pub fn register() -> Option<Self> {
        Client::new().ok().map(Arc::new).map(Self)
    }

    /// `None` while there is no master.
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

    fn silences(&self, key: u8, channel: Option<u8>) -> bool {
        self.0.should_filter_note(key, channel)
    }
}
