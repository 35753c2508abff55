//! Reference sample rates. A higher rate must sound the same as these, only with less aliasing.

/// Where a published algorithm gives a duration in samples, it is taken as samples at this rate.
pub const NOMINAL_RATE: f64 = 44_100.0;
/// Models that fill the whole band take its width from this rate, which is between 44.1 and 48 kHz.
pub const BAND_RATE: f64 = 46_000.0;

/// Returns the number of real samples per nominal sample, at least 1.
#[allow(clippy::float_arithmetic)]
pub fn nominal_ratio(rate: f64) -> f64 {
    (rate / NOMINAL_RATE).max(1.0)
}

/// Returns whether a rate is so far above the nominal one that the difference needs compensation.
pub fn is_high(rate: f64) -> bool {
    nominal_ratio(rate) >= 1.2
}
