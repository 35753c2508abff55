//! The sample rates whose sound every higher one keeps, only with fewer aliases.

/// What the sources count in samples is counted in samples of this rate.
pub const NOMINAL_RATE: f64 = 44_100.0;
/// Between the two usual rates. What depends on the width of the band takes it from this one.
pub const BAND_RATE: f64 = 46_000.0;

/// The real samples in a nominal one, from 1 up.
#[allow(clippy::float_arithmetic)]
pub fn nominal_ratio(rate: f64) -> f64 {
    (rate / NOMINAL_RATE).max(1.0)
}

/// Whether a rate is so far above the nominal one that the difference has to be made up.
pub fn is_high(rate: f64) -> bool {
    nominal_ratio(rate) >= 1.2
}
