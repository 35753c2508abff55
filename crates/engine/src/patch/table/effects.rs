//! The effects and the output.

use super::Measure::*;
use super::*;
use octavolt_dsp::fx::{CHORUS_RATE_HZ, DECAY_SECONDS, DELAY_SECONDS, FEEDBACK_LIMIT, LONGEST_PREDELAY, TONE_HZ};

pub const VOLUME_DB: [f64; 2] = [-60.0, 12.0];

fn mix() -> Row {
    row("Mix", percent(), "0", "From dry to wet. At zero the effect is off and costs nothing.").reach(Reach::Effect)
}

section! {
    Chorus from Arp::END, [("Chorus", "Chorus")];
    Mix: |_| mix(),
    Rate: |_| row("Rate", exponential(CHORUS_RATE_HZ, Hertz), "0.6",
        "How fast the copies waver.").reach(Reach::Effect),
    Depth: |_| row("Depth", percent(), "40",
        "How far they waver.").reach(Reach::Effect),
}

section! {
    Delay from Chorus::END, [("Delay", "Delay")];
    Mix: |_| mix(),
    Sync: |_| row("Sync", listed(DIVISIONS), "1/8 D",
        "The time as a note length at the host's tempo, halved until it fits in 4 s."),
    Time: |_| row("Time", exponential(DELAY_SECONDS.map(|s| 1000.0 * s), Milliseconds), "350",
        "The time between repeats while it is not synced.").reach(Reach::Effect),
    Feedback: |_| row("Feedback", linear(0, 100.0 * FEEDBACK_LIMIT, Percent), "35",
        "The level of each repeat against the one before.").reach(Reach::Effect),
    LowCut: |_| row("Low Cut", exponential(TONE_HZ, Hertz), "120",
        "Thins each repeat below this frequency.").reach(Reach::Effect),
    HighCut: |_| row("High Cut", exponential(TONE_HZ, Hertz), "6 kHz",
        "Dulls each repeat above this frequency.").reach(Reach::Effect),
    PingPong: |_| row("Ping-Pong", switch(), "Off",
        "Sends the repeats left and right in turn."),
}

section! {
    Reverb from Delay::END, [("Reverb", "Reverb")];
    Mix: |_| mix(),
    Decay: |_| row("Decay", exponential(DECAY_SECONDS, Seconds), "2.5",
        "The time that the tail takes to fall by 60 dB.").reach(Reach::Effect),
    Size: |_| row("Size", percent(), "70",
        "From a room to a hall.").reach(Reach::Effect),
    Damping: |_| row("Damping", percent(), "30",
        "Makes the highs die sooner.").reach(Reach::Effect),
    Predelay: |_| row("Predelay", linear(0, 1000.0 * LONGEST_PREDELAY, Milliseconds), "10",
        "A further gap before the tail.").reach(Reach::Effect),
}

section! {
    Master from Reverb::END, [("", "Output")];
    Volume: |_| row("Volume", linear(VOLUME_DB[0], VOLUME_DB[1], Decibels), "-10",
        "The output level. The limiter after it acts only above 0 dBFS.").reach(Reach::Effect),
}
