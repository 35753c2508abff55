//! The runtime as the editor drives it. Unlike a host, the editor can change patch data under a note.

use crate::rig::*;
use octavolt_patch::{ParamId, ParamRange};
use octavolt_runtime::{Block, Gesture, HostParam, LoadKind, Processor, read_midi};

pub struct Editing {
    processor: Processor,
    /// The patch data. Hosts reach the rest.
    parameters: Vec<Parameter>,
}

fn id(name: &str) -> ParamId {
    ParamId::find(name).unwrap()
}

fn top(kind: &ParamRange) -> f64 {
    if kind.is_continuous() { 1.0 } else { kind.max_value().into() }
}

fn number(id: ParamId, value: i32) -> f64 {
    f64::from(value) * top(&id.spec().range) / f64::from(id.spec().range.max_value())
}

impl Editing {
    pub fn new(settings: &str) -> Self {
        let describe = |id: ParamId| Parameter {
            id: id.index() as u32,
            name: id.spec().name.clone(),
            group: id.spec().group.into(),
            max: top(&id.spec().range),
            default: number(id, id.spec().default),
            is_automatable: false,
            is_stepped: !id.spec().range.is_continuous(),
            is_list: matches!(id.spec().range, ParamRange::Choice(_)),
        };
        let mut processor = Processor::new(|| {});
        processor.shared().load(LoadKind::Preset, |sound| {
            pairs_of(settings).for_each(|(name, text)| _ = sound.values.set_text(name, text).unwrap());
        });
        processor.activate(RATE as f32);
        Self { processor, parameters: ParamId::all().filter(|&id| HostParam::of(id).is_none()).map(describe).collect() }
    }
}

/// The left channel of a new instance, whose `set` cues come from the editor.
pub fn play_edited(settings: &str, cues: &[Cue], seconds: f64) -> Vec<f32> {
    Editing::new(settings).render(cues, seconds).left
}

impl Player for Editing {
    fn rate(&self) -> f64 {
        RATE
    }

    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn value(&mut self, name: &str) -> f64 {
        number(id(name), self.processor.shared().snapshot().values.get(id(name)))
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    /// An edit has no sample of its own, so the block is cut there.
    fn play_block(&mut self, actions: &[(u32, Action)], frames: usize, audio: &mut Audio) {
        let (shared, mut done) = (self.processor.shared().clone(), 0);
        let edit = |name: &str, value: &dyn Fn(&ParamRange) -> i32| {
            shared.edit(id(name), Gesture::Value(value(&id(name).spec().range)))
        };
        let mut play = |length: usize, midi: &[u8]| {
            let [mut left, mut right] = [vec![0.0; length], vec![0.0; length]];
            let read = |block: &mut Block| read_midi(midi, |message| block.take(0, message));
            self.processor.process([&mut left, &mut right], read, &mut |_, _| {}).unwrap();
            audio.left.extend(left);
            audio.right.extend(right);
        };
        for (sample, action) in actions {
            let length = *sample as usize - std::mem::replace(&mut done, *sample as usize);
            if length > 0 {
                play(length, &[]);
            }
            match action {
                Action::Midi(bytes) => play(0, bytes),
                Action::Set(name, text) => edit(name, &|kind| kind.parse(text).unwrap()),
                Action::SetNumber(name, number) => edit(name, &|kind| kind.denormalize((number / top(kind)) as f32)),
                _ => panic!("the editor has nothing like {action:?}"),
            }
        }
        play(frames - done, &[]);
    }
}
