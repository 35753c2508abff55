//! Recognises the plugin's own values when a host sends them back.
//!
//! A VST3 host returns each edit to the processor, and some hosts return all that they have read after a load. By then
//! the knob may have moved on, or another preset may have loaded, and the echo would undo that. Nothing waits for an
//! echo: any value that the plugin has not just reported counts at once.

use crate::host_params::HostParam;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering::Relaxed};

/// The reports that are remembered for each parameter: a second of dragging at 60 frames a second.
const REMEMBERED: u64 = 64;

pub struct Echoes {
    /// The samples processed so far. Echoes travel with the audio, so their time is counted in samples.
    now: AtomicU64,
    /// The samples for which a report can come back: one second.
    patience: AtomicU64,
    reports: Box<[Reports]>,
}

/// One parameter's reports, in a ring. Those from `first` up to `count` can still come back, until the sample `expiry`.
struct Reports {
    values: [AtomicI32; REMEMBERED as usize],
    first: AtomicU64,
    count: AtomicU64,
    expiry: AtomicU64,
}

impl Echoes {
    pub fn new() -> Self {
        let reports =
            |_| Reports { values: [0; _].map(AtomicI32::new), first: 0.into(), count: 0.into(), expiry: 0.into() };
        Self { now: 0.into(), patience: 48_000.into(), reports: HostParam::all().iter().map(reports).collect() }
    }

    pub fn set_rate(&self, rate: f32) {
        self.patience.store(rate as u64, Relaxed);
    }

    pub fn advance(&self, samples: usize) {
        self.now.fetch_add(samples as u64, Relaxed);
    }

    /// Notes a value that the host is about to be told.
    pub fn expect(&self, param: &HostParam, value: i32) {
        let (reports, now) = (&self.reports[param.index], self.now.load(Relaxed));
        let number = reports.count.fetch_add(1, Relaxed);
        reports.values[(number % REMEMBERED) as usize].store(value, Relaxed);
        if reports.expiry.swap(now + self.patience.load(Relaxed), Relaxed) <= now {
            reports.first.store(number, Relaxed);
        }
    }

    pub fn forget_all(&self) {
        self.reports.iter().for_each(|reports| reports.expiry.store(0, Relaxed));
    }

    /// The number of the oldest report of this value that can still come back.
    fn find(&self, param: &HostParam, value: i32) -> Option<u64> {
        let reports = &self.reports[param.index];
        let count = reports.count.load(Relaxed);
        let mut numbers = reports.first.load(Relaxed).max(count.saturating_sub(REMEMBERED))..count;
        let is_recent = self.now.load(Relaxed) < reports.expiry.load(Relaxed);
        numbers.find(|number| is_recent && reports.values[(number % REMEMBERED) as usize].load(Relaxed) == value)
    }

    pub fn is_expected(&self, param: &HostParam, value: i32) -> bool {
        self.find(param, value).is_some()
    }

    /// Whether a value from the host is an echo. Echoes keep their order, so the reports before this one are then
    /// forgotten. Any other value shows that the host has moved on, and all the reports are forgotten.
    pub fn is_echo(&self, param: &HostParam, value: i32) -> bool {
        let (reports, found) = (&self.reports[param.index], self.find(param, value));
        reports.first.store(found.unwrap_or(reports.count.load(Relaxed)), Relaxed);
        found.is_some()
    }
}
