//! Parses AnaMark tuning files (.tun), which give each key's pitch in cents above a base frequency.

use super::names::{match_key, quoted};
use anyhow::{Result, anyhow, bail, ensure};

const KEYS: usize = 128;
/// The frequency of key 0 in equal temperament, in hertz.
const DEFAULT_BASE_HZ: f64 = 8.175_798_915_643_707;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Coarse,
    Exact,
    Other,
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split(';').next().unwrap_or("").trim())
}

fn section_name(line: &str) -> Option<String> {
    line.strip_prefix('[')?.strip_suffix(']').map(match_key)
}

pub fn is_tun(text: &str) -> bool {
    lines(text).filter_map(section_name).any(|name| ["tuning", "exacttuning", "functionaltuning"].contains(&&*name))
}

/// Returns each key's frequency in hertz. If the file has several scales, only the first is read.
pub fn parse(text: &str) -> Result<[f64; KEYS]> {
    let (mut coarse, mut exact, mut base) = ([None; KEYS], [None; KEYS], DEFAULT_BASE_HZ);
    let mut section = Section::Other;
    for (number, line) in (1..).zip(lines(text)).filter(|(_, line)| !line.is_empty()) {
        match section_name(line).as_deref() {
            Some("scaleend") => break,
            Some("tuning") => section = Section::Coarse,
            Some("exacttuning") => section = Section::Exact,
            Some(_) => section = Section::Other,
            None if section == Section::Other => {}
            None => {
                let expected = |what: &str| anyhow!("line {number}: expected {what}, found {}", quoted(line));
                let (name, value) = line.split_once('=').ok_or_else(|| expected("a line such as \"note 69=6900\""))?;
                let value = value.trim().replace(',', ".").replace('−', "-").parse::<f64>().ok();
                let value = value.filter(|value| value.is_finite()).ok_or_else(|| expected("a number after the ="))?;
                let name = match_key(name);
                if name == "basefreq" {
                    base = Some(value).filter(|&base| base > 0.0).ok_or_else(|| expected("a frequency above zero"))?;
                    continue;
                }
                let key = name.strip_prefix("note").and_then(|key| key.parse::<usize>().ok()).filter(|&key| key < KEYS);
                let cents = if section == Section::Exact { &mut exact } else { &mut coarse };
                cents[key.ok_or_else(|| expected("a note from 0 to 127"))?] = Some(value);
            }
        }
    }
    if coarse.iter().chain(&exact).all(Option::is_none) {
        bail!("it has no notes under [Tuning] or [Exact Tuning]; formulas under [Functional Tuning] are not read");
    }
    let mut cents: [f64; KEYS] = std::array::from_fn(|key| exact[key].or(coarse[key]).unwrap_or(100.0 * key as f64));
    // An exact tuning that stops early repeats, with its last note as the period.
    let last = exact.iter().rposition(Option::is_some);
    if let Some(last @ 1..) = last {
        (last + 1..KEYS).for_each(|key| cents[key] = cents[key - last] + cents[last] - cents[0]);
    }
    let base = if last.is_some() { base } else { DEFAULT_BASE_HZ };
    let hertz = cents.map(|cents| base * libm::exp2(cents / 1200.0));
    ensure!(!hertz.iter().any(|hertz| hertz.is_nan()), "its numbers are too large");
    Ok(hertz)
}
