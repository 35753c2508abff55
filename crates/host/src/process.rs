//! What a process uses, as Linux reports it. `process` is its number, or "self".

fn status(process: &str, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.parse().ok()
}

/// The memory that it has in RAM.
pub fn resident_bytes(process: &str) -> Option<f64> {
    Some(1024.0 * status(process, "VmRSS:")?)
}

/// The threads that it has.
pub fn threads(process: &str) -> Option<f64> {
    status(process, "Threads:")
}
