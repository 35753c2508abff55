//! Collects the oscillators' precomputed tables.

use super::catalogue::ModelTables;
use super::fm::FmTables;
use super::model::Frequencies;
use crate::blep::Residuals;
use crate::dc_blocker::DcBlockerLimits;
use crate::volts::StepTable;
use std::sync::LazyLock;

/// These two tables do not depend on the sample rate, so all instances read the same copy.
static RESIDUALS: LazyLock<Residuals> = LazyLock::new(Residuals::default);
static MODEL_TABLES: LazyLock<ModelTables> = LazyLock::new(ModelTables::default);

/// The tables for one sample rate.
pub struct Tables {
    pub steps: StepTable,
    pub dc_blocker: DcBlockerLimits,
    pub(super) frequencies: Frequencies,
    pub(super) fm: FmTables,
    pub(super) residuals: &'static Residuals,
    pub(super) models: &'static ModelTables,
}

impl Tables {
    pub fn new(rate: f64) -> Self {
        Self {
            steps: StepTable::new(rate),
            dc_blocker: DcBlockerLimits::new(rate),
            frequencies: Frequencies::new(rate),
            fm: FmTables::new(rate),
            residuals: &RESIDUALS,
            models: &MODEL_TABLES,
        }
    }
}
