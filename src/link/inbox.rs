//! How sounds reach the audio thread, each as a whole.
//!
//! A host takes a sound one parameter at a time, and may pass them on over several buffers. So a
//! whole sound travels here in one parcel, and the host's parameters count again once they agree.

use super::Link;
use super::document::keeps_tuning;
use super::outbox::{Outbox, Parcel};
use octavolt_engine::patch::{Assets, KeyPitches, ParamId, ParamSet, Tuning, Values};
use octavolt_engine::{AnnouncedZone, Engine, Event};
use std::sync::atomic::Ordering::Relaxed;

/// The host's parameters as the audio thread reads them.
pub trait HostValues {
    /// Where a knob stands.
    fn knob(&self, id: ParamId) -> i32;
    /// The value that is to sound, with the host's modulation.
    fn sounding(&self, id: ParamId) -> i32;

    fn pass_on(&self, id: ParamId, engine: &mut Engine) {
        engine.set_modulated(id, self.sounding(id), self.knob(id));
    }

    /// Changes the engine's sound as a whole.
    fn load_into(&self, engine: &mut Engine, assets: &Assets, pitches: &KeyPitches) {
        engine.load_tuned(&Values::from_fn(|id| self.sounding(id)), assets, pitches);
        ParamId::all().for_each(|id| self.pass_on(id, engine));
    }
}

/// The audio thread's ends of the queues.
pub struct Inbox {
    parcels: triple_buffer::Output<Parcel>,
    pub events: rtrb::Consumer<Event>,
    count: u64,
    states: u64,
    /// While the plugin's sound is on its way through the host: the parameters that have arrived.
    echoed: Option<ParamSet>,
    /// The engine's, as the link has last been given them.
    zones: Option<[AnnouncedZone; 2]>,
    plain_pitches: KeyPitches,
}

pub fn new(events: rtrb::Consumer<Event>) -> (Outbox, Inbox) {
    let (input, output) = triple_buffer::triple_buffer(&Parcel::default());
    let plain_pitches = *Tuning::default().pitches();
    (
        Outbox::new(input),
        Inbox { parcels: output, events, count: 0, states: 0, echoed: None, zones: None, plain_pitches },
    )
}

impl Inbox {
    pub fn assets(&mut self) -> &Assets {
        &self.parcels.read().assets
    }

    /// Gives a new engine the sound.
    pub fn start(&mut self, host: &impl HostValues, engine: &mut Engine) {
        let assets = self.assets();
        host.load_into(engine, assets, assets.tuning.pitches());
    }

    /// Changes to the preset that has this number, if one has. `turn` moves the host's knobs.
    pub fn change_program(
        &mut self,
        number: u8,
        link: &Link,
        host: &impl HostValues,
        engine: &mut Engine,
        turn: impl FnOnce(&Values),
    ) {
        link.programs.are_in_use.store(true, Relaxed);
        let Parcel { programs, own_pitches, .. } = self.parcels.peek_output_buffer();
        let Some(program) = programs.iter().find(|program| program.number == number) else {
            return link.host.call_main_thread();
        };
        let patch = &program.patch;
        turn(&link.setup.enter(patch, |id| host.knob(id)));
        let pitches = match keeps_tuning(patch, own_pitches.is_some()) {
            true => own_pitches.as_ref().unwrap_or(&self.plain_pitches),
            false => patch.assets.tuning.pitches(),
        };
        host.load_into(engine, &patch.assets, pitches);
        self.echoed = None;
        link.programs.choose(program);
        link.host.report_new_values();
    }

    /// Passes on the engine's zones if they have changed, to be saved with the project.
    pub fn report_zones(&mut self, link: &Link, engine: &Engine) {
        let zones = engine.announced_zones();
        if std::mem::replace(&mut self.zones, zones) != zones && link.zones.set(zones) {
            link.host.mark_dirty();
        }
    }

    /// Gives the engine all that other threads and the host have changed in the sound.
    pub fn update(&mut self, link: &Link, host: &impl HostValues, engine: &mut Engine) {
        let is_new = self.parcels.update();
        let Parcel { assets, origin, count, states, program_changes, .. } = self.parcels.peek_output_buffer();
        if std::mem::replace(&mut self.count, *count) != *count {
            self.echoed = origin.awaited().map(|_| ParamSet::default());
            match origin.awaited() {
                Some(values) => engine.load(values, assets),
                None => host.load_into(engine, assets, assets.tuning.pitches()),
            }
            if std::mem::replace(&mut self.states, *states) != *states {
                engine.forget_past(link.zones.get());
                self.zones = engine.announced_zones();
            }
        } else if is_new && *program_changes == link.programs.choice().count {
            engine.set_assets(assets);
        }

        if let Some(echoed) = &mut self.echoed {
            if let Some(values) = origin.awaited() {
                ParamId::all().filter(|&id| host.knob(id) == values.get(id)).for_each(|id| echoed.insert(id));
                if !ParamId::all().all(|id| echoed.contains(id)) {
                    return;
                }
            }
            self.echoed = None;
            ParamId::all().for_each(|id| host.pass_on(id, engine));
        }
        link.take_changed(|id| host.pass_on(id, engine));
    }
}
