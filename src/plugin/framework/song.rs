//! The framework's transport as the engine's.

use nice_plug::prelude as framework;
use octavolt_engine::{Bar, Transport};

/// More beats than any block holds.
const LONGEST_BLOCK: f64 = 1.0;

#[derive(Default)]
pub struct SongReader {
    /// The position in the last call, and the length of its bar.
    last: Option<(f64, f64)>,
}

impl SongReader {
    pub fn read(&mut self, song: &framework::Transport) -> Transport {
        let position = song.pos_beats().filter(|_| song.playing);
        let signature = song.time_sig_numerator.zip(song.time_sig_denominator);
        let bar = song.bar_start_pos_beats().zip(signature).map(|(start, (over, under))| Bar::new(start, over, under));
        let last = std::mem::replace(&mut self.last, position.zip(bar.map(|bar| bar.length)));
        // After an automation point the framework counts the bars from the song's start itself, as if
        // the meter had never changed. Such a bar says nothing while the same meter goes on.
        let goes_on = |bar: &Bar| {
            let moved = last.zip(position).filter(|(last, _)| last.1 == bar.length).map(|(last, now)| now - last.0);
            moved.is_some_and(|moved| (0.0..LONGEST_BLOCK).contains(&moved))
        };
        Transport {
            tempo: song.tempo,
            tempo_change: 0.0,
            position,
            cycle: song.loop_range_beats().map(<[f64; 2]>::from),
            bar: bar.filter(|bar| bar.start % bar.length != 0.0 || !goes_on(bar)),
        }
    }
}
