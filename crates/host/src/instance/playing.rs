//! Processing: events in, audio out.

use super::*;

impl Instance {
    /// Encodes actions, each with its sample in the block, for [`Self::tick`].
    pub fn prepare(&mut self, actions: &[(u32, Action)]) -> Events {
        let mut events = EventBuffer::new();
        let mut parameter = |name: &str, text: Option<&str>| {
            (
                self.id(name),
                text.map_or(0.0, |text| self.parse(name, text).unwrap_or_else(|| panic!("{name} refuses {text:?}"))),
            )
        };
        actions.iter().for_each(|(time, action)| action.push(*time, &mut events, &mut parameter));
        Events(events)
    }

    /// Plays in blocks of 256. Times count from now; cues on one sample keep their order.
    pub fn render(&mut self, cues: &[Cue], seconds: f64) -> Audio {
        self.render_in_blocks(cues, seconds, || 256)
    }

    /// Plays in blocks of the lengths that `length` gives.
    pub fn render_in_blocks(&mut self, cues: &[Cue], seconds: f64, mut length: impl FnMut() -> usize) -> Audio {
        let mut queue: Vec<(usize, &Action)> =
            cues.iter().map(|(time, action)| ((time * self.rate).round() as usize, action)).collect();
        queue.sort_by_key(|cue| cue.0);
        let (total, mut audio, mut rest) = ((seconds * self.rate).round() as usize, Audio::default(), &queue[..]);
        while audio.left.len() < total {
            let (now, frames) = (audio.left.len(), length().clamp(1, LARGEST_BLOCK).min(total - audio.left.len()));
            let due;
            (due, rest) = rest.split_at(rest.partition_point(|cue| cue.0 < now + frames));
            let events = self
                .prepare(&due.iter().map(|&(time, action)| ((time - now) as u32, action.clone())).collect::<Vec<_>>());
            // A host's buffers hold leftovers, not silence.
            self.deck().block.iter_mut().for_each(|channel| channel[..frames].fill(0.123));
            self.tick(&events, frames);
            audio.left.extend(&self.deck().block[0][..frames]);
            audio.right.extend(&self.deck().block[1][..frames]);
            self.serve();
        }
        audio
    }

    /// Plays one block, with as little work of the host's own as can be.
    pub fn tick(&mut self, events: &Events, frames: usize) {
        let song = self.song;
        self.song = song.map(|song| song.after(frames, self.rate));
        self.may_sleep = self.deck().play(events, frames, song);
        self.deck.iter().for_each(|deck| deck.collect(&mut self.ended, &mut self.edits));
    }

    fn deck(&mut self) -> &mut Deck {
        if self.deck.is_none() {
            self.activate(self.rate);
        }
        self.deck.as_mut().expect("it is active")
    }

    /// Runs `audio` in a thread of its own, and `main` here for as long as that takes.
    pub fn in_two_threads(&mut self, audio: impl FnOnce(&mut Deck) + Send, mut main: impl FnMut(&mut Self)) {
        self.deck();
        let mut deck = self.deck.take().expect("it is active");
        std::thread::scope(|scope| {
            let thread = scope.spawn(|| audio(&mut deck));
            while !thread.is_finished() {
                main(self);
                self.serve();
            }
        });
        self.deck = Some(deck);
    }
}
