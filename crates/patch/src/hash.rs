//! Provides hashes whose results are stored or heard, so the algorithms can never change.

/// Returns the 64-bit FNV-1a hash.
pub fn fnv(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Returns a pseudo-random number that depends only on `count`.
pub fn hash_counter(count: u64) -> u32 {
    (fnv(fnv(count.to_le_bytes()).to_be_bytes()) >> 32) as u32
}
