//! How sounds reach the audio thread, each as a whole.
//!
//! A host takes a sound one parameter at a time, and may pass them on over several buffers. So a
//! whole sound travels here in one parcel, and the host's parameters count again once they agree.

use super::Link;
use octavolt_engine::patch::{Assets, ParamId, ParamSet, UserWave, Values};
use octavolt_engine::{Engine, Event};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long the host may take to pass the editor's sound back. Automation waits meanwhile.
const ECHO_TIME: Duration = Duration::from_millis(250);

/// Where a whole sound comes from.
#[derive(Clone, Default)]
pub enum Origin {
    /// The host has loaded a state, and its parameters are in place.
    #[default]
    State,
    /// The editor is about to hand these values to the host.
    Editor { values: Box<Values>, sent: Instant },
}

/// The newest assets, and the newest whole sound.
#[derive(Clone, Default)]
struct Parcel {
    assets: Assets,
    origin: Origin,
    /// Whole sounds sent so far.
    count: u64,
}

/// The host's parameters as the audio thread reads them.
pub trait HostValues {
    /// Where a knob stands.
    fn knob(&self, id: ParamId) -> i32;
    /// The value that is to sound, with the host's modulation.
    fn sounding(&self, id: ParamId) -> i32;
}

pub struct Outbox {
    parcels: triple_buffer::Input<Parcel>,
    last: Parcel,
    /// Each wave that the engine may still hold, so that it never frees one.
    waves: Vec<Arc<UserWave>>,
}

/// The audio thread's ends of the queues.
pub struct Inbox {
    parcels: triple_buffer::Output<Parcel>,
    pub events: rtrb::Consumer<Event>,
    count: u64,
    /// While the editor's sound is on its way through the host: the parameters that have arrived.
    echoed: Option<ParamSet>,
}

pub fn new(events: rtrb::Consumer<Event>) -> (Outbox, Inbox) {
    let (input, output) = triple_buffer::triple_buffer(&Parcel::default());
    let outbox = Outbox { parcels: input, last: Parcel::default(), waves: Vec::new() };
    (outbox, Inbox { parcels: output, events, count: 0, echoed: None })
}

impl Outbox {
    /// With no origin, the assets go into the sound that is playing.
    pub fn send(&mut self, assets: &Assets, origin: Option<Origin>) {
        self.waves.retain(|wave| Arc::strong_count(wave) > 1);
        for wave in assets.wavetables.iter().chain(&assets.samples).flatten() {
            if !self.waves.iter().any(|kept| Arc::ptr_eq(kept, wave)) {
                self.waves.push(wave.clone());
            }
        }
        self.last.assets.clone_from(assets);
        if let Some(origin) = origin {
            self.last.origin = origin;
            self.last.count += 1;
        }
        self.parcels.write(self.last.clone());
    }
}

impl Inbox {
    pub fn assets(&mut self) -> &Assets {
        &self.parcels.read().assets
    }

    /// Gives the engine all that other threads and the host have changed in the sound.
    pub fn update(&mut self, link: &Link, host: &impl HostValues, engine: &mut Engine) {
        let is_new = self.parcels.update();
        let Parcel { assets, origin, count } = self.parcels.peek_output_buffer();
        if std::mem::replace(&mut self.count, *count) != *count {
            self.echoed = origin.awaited().map(|_| ParamSet::default());
            match origin.awaited() {
                Some(values) => engine.load(values, assets),
                None => engine.load(&Values::from_fn(|id| host.sounding(id)), assets),
            }
            if matches!(origin, Origin::State) {
                engine.forget_past();
            }
        } else if is_new {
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
            ParamId::all().for_each(|id| engine.set(id, host.sounding(id)));
        }
        link.take_changed(|id| engine.set(id, host.sounding(id)));
    }
}

impl Origin {
    /// The values that the host may still be about to take.
    fn awaited(&self) -> Option<&Values> {
        match self {
            Self::Editor { values, sent } if sent.elapsed() < ECHO_TIME => Some(values),
            _ => None,
        }
    }
}
