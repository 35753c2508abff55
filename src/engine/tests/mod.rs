mod allocation;
mod silence;
mod soak;
