//! Recognises echoes: the plugin's own values, sent back by the host.
//!
//! A VST3 host returns each edit to the processor, and some hosts return all the values that they have read after a
//! load. By then the parameter may have changed again, or another preset may have loaded, and the echo would undo that.
//! Nothing waits for an echo: any value that the plugin has not just reported takes effect at once.

use crate::host_params::HostParam;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering::Relaxed};

/// The reports that are remembered for each parameter: a second of dragging at 60 frames a second.
const MAX_REPORTS: u64 = 64;

pub struct EchoFilter {
    /// The samples processed so far. Echoes travel with the audio, so their time is counted in samples.
    now: AtomicU64,
    /// How long an echo can take, in samples: one second.
    timeout: AtomicU64,
    reports: Box<[Reports]>,
}

/// A ring buffer of one parameter's reported values. Reports `first..count` can be echoed until the sample `expiry`.
struct Reports {
    values: [AtomicI32; MAX_REPORTS as usize],
    first: AtomicU64,
    count: AtomicU64,
    expiry: AtomicU64,
}

impl EchoFilter {
    pub fn new() -> Self {
        let reports =
            |_| Reports { values: [0; _].map(AtomicI32::new), first: 0.into(), count: 0.into(), expiry: 0.into() };
        Self { now: 0.into(), timeout: 48_000.into(), reports: HostParam::all().iter().map(reports).collect() }
    }

    pub fn set_sample_rate(&self, rate: f32) {
        self.timeout.store(rate as u64, Relaxed);
    }

    pub fn advance(&self, samples: usize) {
        self.now.fetch_add(samples as u64, Relaxed);
    }

    /// Records a value that is about to be reported to the host.
    pub fn expect(&self, param: &HostParam, value: i32) {
        let (reports, now) = (&self.reports[param.index], self.now.load(Relaxed));
        let number = reports.count.fetch_add(1, Relaxed);
        reports.values[(number % MAX_REPORTS) as usize].store(value, Relaxed);
        if reports.expiry.swap(now + self.timeout.load(Relaxed), Relaxed) <= now {
            reports.first.store(number, Relaxed);
        }
    }

    pub fn forget_all(&self) {
        self.reports.iter().for_each(|reports| reports.expiry.store(0, Relaxed));
    }

    /// Returns the number of the oldest report of this value that can still be echoed.
    fn find(&self, param: &HostParam, value: i32) -> Option<u64> {
        let reports = &self.reports[param.index];
        let count = reports.count.load(Relaxed);
        let mut numbers = reports.first.load(Relaxed).max(count.saturating_sub(MAX_REPORTS))..count;
        let is_recent = self.now.load(Relaxed) < reports.expiry.load(Relaxed);
        numbers.find(|number| is_recent && reports.values[(number % MAX_REPORTS) as usize].load(Relaxed) == value)
    }

    pub fn is_expected(&self, param: &HostParam, value: i32) -> bool {
        self.find(param, value).is_some()
    }

    /// Returns whether a value from the host is an echo. Echoes arrive in order, so this discards the earlier reports.
    /// Any other value shows that the host has taken over the parameter, and discards all its reports.
    pub fn is_echo(&self, param: &HostParam, value: i32) -> bool {
        let (reports, found) = (&self.reports[param.index], self.find(param, value));
        reports.first.store(found.unwrap_or(reports.count.load(Relaxed)), Relaxed);
        found.is_some()
    }
}
