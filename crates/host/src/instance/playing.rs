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
            self.block.iter_mut().for_each(|channel| channel[..frames].fill(0.123));
            self.tick(&events, frames);
            audio.left.extend(&self.block[0][..frames]);
            audio.right.extend(&self.block[1][..frames]);
            self.serve();
        }
        audio
    }

    /// Plays one block, with as little work of the host's own as can be.
    pub fn tick(&mut self, Events(events): &Events, frames: usize) {
        if self.processor.is_none() {
            self.activate(self.rate);
        }
        let transport = self.song.as_mut().map(|song| {
            let event = song.event();
            song.beat += if song.is_playing { frames as f64 / self.rate * song.tempo / 60.0 } else { 0.0 };
            event
        });
        let channels =
            AudioPortBufferType::f32_output_only(self.block.iter_mut().map(|channel| &mut channel[..frames]));
        let mut outputs = self.ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        self.output.clear();
        let processor = self.processor.as_mut().expect("it is active");
        let status = processor.process(
            &InputAudioBuffers::empty(),
            &mut outputs,
            &events.as_input(),
            &mut self.output.as_output(),
            None,
            transport.as_ref(),
        );
        self.may_sleep = status.expect("the plugin processes") != ProcessStatus::Continue;
        let ends = self.output.iter().filter_map(|event| event.as_event::<NoteEndEvent>()).map(NoteEndEvent::pckn);
        self.ended.extend(ends.map(|note| Note {
            channel: note.raw_channel(),
            key: note.raw_key(),
            id: note.raw_note_id(),
        }));
    }
}

impl Song {
    fn event(&self) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO | TransportFlags::HAS_BEATS_TIMELINE;
        flags.set(TransportFlags::IS_PLAYING, self.is_playing);
        TransportEvent {
            header: EventHeader::new_core(0, clack_host::events::EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.beat),
            song_pos_seconds: Default::default(),
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: Default::default(),
            loop_end_beats: Default::default(),
            loop_start_seconds: Default::default(),
            loop_end_seconds: Default::default(),
            bar_start: Default::default(),
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}
