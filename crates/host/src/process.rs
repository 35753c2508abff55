//! Reads a process's resource use from Linux's `/proc`. `process` is a process id, or "self".

fn status(process: &str, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.parse().ok()
}

/// Returns the resident set size in bytes.
pub fn resident_bytes(process: &str) -> Option<f64> {
    Some(1024.0 * status(process, "VmRSS:")?)
}

/// Returns the number of threads.
pub fn threads(process: &str) -> Option<f64> {
    status(process, "Threads:")
}
