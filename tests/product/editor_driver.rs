//! Drives the runtime as the editor does. Unlike a host, the editor can change patch data during a note.

use crate::support::*;
use octavolt_patch::{ParamId, ParamRange};
use octavolt_runtime::{Gesture, HostBlock, HostParam, LoadKind, Processor, read_midi};

pub struct EditorDriver {
    processor: Processor,
    /// Only the patch data, as a host reaches all other parameters.
    parameters: Vec<Parameter>,
}

fn id(name: &str) -> ParamId {
    ParamId::find(name).unwrap()
}

/// Returns the top of a parameter's range as a host counts it: 1 if it is continuous, or else its last step.
fn host_max(range: &ParamRange) -> f64 {
    if range.is_continuous() { 1.0 } else { range.max_value().into() }
}

fn host_value(id: ParamId, value: i32) -> f64 {
    f64::from(value) * host_max(&id.spec().range) / f64::from(id.spec().range.max_value())
}

impl EditorDriver {
    pub fn new(settings: &str) -> Self {
        let describe = |id: ParamId| Parameter {
            id: id.index() as u32,
            name: id.spec().name.clone(),
            group: id.spec().group.into(),
            max: host_max(&id.spec().range),
            default: host_value(id, id.spec().default),
            is_automatable: false,
            is_stepped: !id.spec().range.is_continuous(),
            is_list: matches!(id.spec().range, ParamRange::Choice(_)),
        };
        let mut processor = Processor::new(|| {});
        processor.shared().load(LoadKind::Preset, |patch| {
            parse_settings(settings).for_each(|(name, text)| patch.values.set_text(name, text).unwrap());
        });
        processor.activate(RATE as f32);
        Self { processor, parameters: ParamId::all().filter(|&id| HostParam::of(id).is_none()).map(describe).collect() }
    }
}

/// Plays events on a new instance, with the `set` events as edits from the editor, and returns the left channel.
pub fn play_edited(settings: &str, events: &[TimedEvent], seconds: f64) -> Vec<f32> {
    EditorDriver::new(settings).render(events, seconds).left
}

impl Renderer for EditorDriver {
    fn rate(&self) -> f64 {
        RATE
    }

    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn value(&mut self, name: &str) -> f64 {
        host_value(id(name), self.processor.shared().snapshot().values.get(id(name)))
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    /// Splits the block at each event, as an edit has no timestamp.
    fn process_block(&mut self, events: &[(u32, HostEvent)], frames: usize, audio: &mut Audio) {
        let (shared, mut done) = (self.processor.shared().clone(), 0);
        let edit = |name: &str, value: &dyn Fn(&ParamRange) -> i32| {
            shared.edit(id(name), Gesture::Value(value(&id(name).spec().range)))
        };
        let mut play = |length: usize, midi: &[u8]| {
            let [mut left, mut right] = [vec![0.0; length], vec![0.0; length]];
            let read = |block: &mut HostBlock| read_midi(midi, |message| block.handle(0, message));
            self.processor.process([&mut left, &mut right], read, &mut |_, _| {}).unwrap();
            audio.left.extend(left);
            audio.right.extend(right);
        };
        for (sample, event) in events {
            let length = *sample as usize - std::mem::replace(&mut done, *sample as usize);
            if length > 0 {
                play(length, &[]);
            }
            match event {
                HostEvent::Midi(bytes) => play(0, bytes),
                HostEvent::ParamText(name, text) => edit(name, &|range| range.parse(text).unwrap()),
                HostEvent::ParamValue(name, value) => {
                    edit(name, &|range| range.denormalize((value / host_max(range)) as f32))
                }
                _ => panic!("the editor has nothing like {event:?}"),
            }
        }
        play(frames - done, &[]);
    }
}
