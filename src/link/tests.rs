//! A sound from the editor reaches the engine whole, however the host passes its parameters on.

use super::{HostValues, Inbox, Link, Origin};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::patch::table::Master;
use octavolt_engine::patch::{Assets, ParamId, Patch, Values, preset};
use octavolt_engine::{Engine, Event};
use std::sync::Arc;
use std::time::{Duration, Instant};

impl HostValues for Values {
    fn knob(&self, id: ParamId) -> i32 {
        self.get(id)
    }

    fn sounding(&self, id: ParamId) -> i32 {
        self.get(id)
    }
}

struct Player {
    link: Arc<Link>,
    inbox: Inbox,
    host: Values,
    engine: Box<Engine>,
    heard: Vec<f32>,
}

impl Player {
    /// It holds a key in Init.
    fn new() -> Self {
        let (link, inbox) = Link::new();
        let mut engine = Box::new(Engine::new(48_000.0, InstructionSet::best()));
        engine.handle(Event::note_on(0, 60, 100));
        let mut player = Self { link, inbox, host: Values::default(), engine, heard: Vec::new() };
        player.play();
        player
    }

    fn play(&mut self) {
        self.inbox.update(&self.link, &self.host, &mut self.engine);
        let [mut left, mut right] = [[0.0; 64]; 2];
        self.engine.process(&mut left, &mut right);
        self.heard.extend(left);
    }

    /// A time in the future keeps the test from depending on the machine's speed.
    fn send(&self, patch: &Patch, sent: Instant) {
        let origin = Origin::Plugin { values: Box::new(patch.values.clone()), sent };
        self.link.change(Some(origin), |document| document.assets = patch.assets.clone());
    }

    fn echo(&mut self, id: ParamId, value: i32) {
        self.host.set(id, value);
        self.link.mark_changed(id);
    }
}

fn never_late() -> Instant {
    Instant::now() + Duration::from_secs(3600)
}

/// It has a tuning and waves of its own.
fn stored() -> Patch {
    preset::load(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/v1/preset.toml")).unwrap()
}

#[test]
fn a_host_that_is_slow_to_pass_a_sound_on_changes_no_bit_of_it() {
    let patch = stored();
    let [mut quick, mut slow] = [(); 2].map(|()| Player::new());
    quick.send(&patch, never_late());
    slow.send(&patch, never_late());
    ParamId::all().for_each(|id| quick.echo(id, patch.values.get(id)));
    for id in ParamId::all() {
        // What it passes on first is left over from a sound that was skipped.
        for value in [id.spec().kind.last(), patch.values.get(id)] {
            if slow.host.get(id) != patch.values.get(id) {
                slow.echo(id, value);
            }
            quick.play();
            slow.play();
        }
    }
    assert!(quick.heard.iter().any(|sample| sample.abs() > 0.01) && slow.heard == quick.heard);

    slow.echo(Master::Volume.into(), 0);
    (0..20).for_each(|_| slow.play());
    assert_eq!(slow.heard.last(), Some(&0.0), "automation counts again");
}

#[test]
fn a_sound_that_the_host_never_takes_gives_way_to_the_hosts_parameters() {
    let [mut refused, mut untouched] = [(); 2].map(|()| Player::new());
    refused.send(&Patch { assets: Assets::default(), ..stored() }, Instant::now() - Duration::from_secs(1));
    for _ in 0..50 {
        refused.play();
        untouched.play();
    }
    assert_eq!(refused.heard, untouched.heard);
}

#[test]
fn the_engine_never_holds_a_wave_alone_and_one_that_it_has_let_go_is_freed() {
    let mut player = Player::new();
    let patch = stored();
    let wave = Arc::downgrade(patch.assets.wavetables[0].as_ref().unwrap());
    player.link.change(None, |document| document.assets = patch.assets);
    for _ in 0..100 {
        let holders = wave.strong_count();
        player.play();
        assert!(holders == 0 || wave.strong_count() > 0, "the audio thread has freed it");
        player.link.change(None, |document| document.assets = Assets::default());
    }
    assert_eq!(wave.strong_count(), 0);
}
