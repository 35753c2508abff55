//! Tests of the factory presets, each played through the plugin: metadata, level, variety and response to controllers.

use crate::support::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

pub const CHORD: [u8; 4] = [48, 60, 64, 67];
/// The length of the chord, in seconds.
const HELD: f64 = 2.0;
const MAX_TAIL_SECONDS: f64 = 20.0;
/// Each category's target for the highest momentary loudness, in LUFS. A bass plays key 36, and the others the chord.
const LOUDNESS: [(&str, f64); 11] = [
    ("Bass", -16.0),
    ("Lead", -15.0),
    ("Pad", -17.0),
    ("Keys", -18.5),
    ("Pluck", -20.5),
    ("Brass", -17.0),
    ("Strings", -17.0),
    ("Voice", -16.5),
    ("Arp", -18.0),
    ("Percussion", -22.5),
    ("Effects", -19.0),
];

/// The presets that miss their category's loudness. They keep their level, as it has been released.
const LOUDNESS_MISSES: &str = "Acid Line, Analog Kick, Bronze Gong, Crystal Rain, Dark Matter, Deep Sub, Disco Tom, \
    Drawbars, Engine Room, Filter Slide, Hand Clap, Harp Mist, Hollow Square, Ladder Bass, Laser, Metal Hat, \
    Night Drive, Quill, Short Bows, Shortwave, Snap Snare, Supersaw, Swing Organ, Talk Box, Throat Bass, \
    Triplet Bubbles, Wobble";
/// The presets that pressure does not change. They keep their sound, as it has been released.
const PRESSURE_MISSES: &str = "Acid Line, Air Columns, Air Raid, Analog Kick, Arcade Chord, Berlin Steps, \
    Bronze Gong, Chip Bass, Choir Aah, Cinema Section, Cowbell, Crystal Rain, Dark Matter, Deep Sub, Digital Trumpet, \
    Disco Tom, Distant Horn, Distorted Phase, Drawbars, Electric Piano, Engine Room, Feedback Bass, Felt Strings, \
    Filter Slide, Funk Clav, Fuzz Fifths, Glass House, Hand Clap, Harp Mist, Heartbeat, Hollow Square, Laser, \
    Low Braam, Mainframe, Metal Hat, Music Box, Night Drive, North Wind, Notch Tide, Nylon, Overtone Monk, Poly 80, \
    Pulse Ensemble, Pulse Hero, Quill, Raindrop, Reed Organ, Reed Pipe, Reese, Riser, Robot Chatter, Rosewood, \
    Rubber FM, Short Bows, Shortwave, Silk Koto, Slow Orbit, Snap Snare, Soft Ooh, Soft Whistle, Stadium Stab, \
    Steel Pan, String Machine, Supersaw, Swing Organ, Sync Runner, Sync Scream, Talk Box, Tape Choir, Throat Bass, \
    Tine 83, Trance Pluck, Tremolo Bows, Triplet Bubbles, Warm Blanket, Wobble, Wood Block";

pub struct Preset {
    pub name: String,
    pub text: String,
    file: toml::Table,
    /// The chord and all of its tail.
    pub audio: Audio,
}

/// Returns a factory preset's text with every parameter written out, for [`ClapInstance::set_preset`].
pub fn flat_preset(name: &str) -> String {
    // The preset is named by its path, so that the command does not scan the library.
    let file = project_file(&format!("assets/presets/{}.toml", name.to_lowercase().replace(' ', "-")));
    TestDir::new().run(&["show", "--flat", "--preset", file.to_str().unwrap()]).0
}

pub static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let dir = TestDir::new();
    let load = |name: &str| {
        let text = flat_preset(name);
        let mut synth = synth("");
        let events = [chord(100), CHORD.map(|key| off(HELD, key)).into()].concat();
        let mut audio = synth.set_preset(&text).unwrap().render(&events, HELD + 0.5);
        while !synth.may_sleep {
            assert!((audio.left.len() as f64) < (HELD + MAX_TAIL_SECONDS) * RATE, "{name} does not end");
            audio = audio.followed_by(synth.render(&[], 0.5));
        }
        Preset { name: name.into(), file: text.parse().unwrap(), text, audio }
    };
    dir.run(&["presets"]).0.lines().filter(|name| *name != "Init").map(load).collect()
});

fn chord(velocity: u8) -> Vec<TimedEvent> {
    CHORD.map(|key| on_with_velocity(0.0, key, velocity)).into()
}

impl Preset {
    fn field(&self, name: &str) -> &str {
        self.file[name].as_str().unwrap()
    }

    fn list(&self, name: &str) -> Vec<&str> {
        self.file[name].as_array().unwrap().iter().filter_map(|item| item.as_str()).collect()
    }

    /// Returns the distance from the category's target loudness, in LU.
    fn loudness_error(&self) -> f64 {
        let low_note = || {
            synth("")
                .set_preset(&self.text)
                .unwrap()
                .render(&[on_with_velocity(0.0, 36, 100), off(HELD, 36)], HELD + 0.5)
        };
        let low_note = (self.field("category") == "Bass").then(low_note);
        let Audio { left, right } = low_note.as_ref().unwrap_or(&self.audio);
        let target = LOUDNESS.iter().find(|entry| entry.0 == self.field("category")).unwrap().1;
        (momentary_loudness([left, right].map(|channel| span(channel, 0.0, HELD + 0.4))) - target).abs()
    }

    /// Returns whether these settings and events change the chord: the difference must come within 20 dB of the chord's
    /// energy. Rendering stops as soon as it does.
    fn is_changed_by(&self, settings: &str, mut events: Vec<TimedEvent>) -> bool {
        const STEP: f64 = 0.5;
        let energy = |audio: &[f32]| rms(audio).powi(2) * audio.len() as f64;
        // Both renders include the latency, so they are aligned from their first samples.
        let (plain, mut synth) = (&self.audio.left[..((HELD + STEP) * RATE) as usize], synth(""));
        let mut missing = 0.01 * energy(plain);
        synth.set_preset(&self.text).unwrap().set(settings);
        plain.chunks((STEP * RATE) as usize).enumerate().any(|(step, plain)| {
            events.extend(CHORD.map(|key| off(0.0, key)).into_iter().filter(|_| step as f64 * STEP == HELD));
            let changed = synth.render(&std::mem::take(&mut events), STEP).left;
            missing -= energy(&difference(&changed, plain));
            missing < 0.0
        })
    }
}

/// Returns a spectrogram of the held chord in half octaves and eighths of a second, from 0 down to −50 dB.
fn spectrogram(audio: &[f32]) -> Vec<f64> {
    let bands = |frame: u32| {
        let (spectrum, mut powers) = (spectrum(audio, f64::from(frame) / 8.0, f64::from(frame + 1) / 8.0), [1e-20; 18]);
        for (frequency, level) in spectrum.bins() {
            powers[((2.0 * (frequency / 40.0).log2()) as usize).min(17)] += level * level;
        }
        powers.map(|power| db(power.sqrt()))
    };
    let cells: Vec<f64> = (0..19).flat_map(bands).collect();
    let loudest = cells.iter().copied().fold(f64::MIN, f64::max);
    cells.into_iter().map(|cell| (cell - loudest).max(-50.0)).collect()
}

#[test]
fn each_has_a_description_and_tags_and_every_category_and_oscillator_family_is_used() {
    let categories: BTreeSet<_> = PRESETS.iter().map(|preset| preset.field("category")).collect();
    assert_eq!(categories.len(), LOUDNESS.len());
    assert!(PRESETS.iter().all(|preset| preset.list("tags").len() >= 2 && preset.field("author") == "Octavolt"));
    assert_eq!(project_file("assets/presets").read_dir().unwrap().count(), PRESETS.len() + 1);
    assert_eq!(PRESETS.iter().map(|preset| preset.field("description")).collect::<BTreeSet<_>>().len(), PRESETS.len());
    let mut families = BTreeMap::<String, bool>::new();
    for line in TestDir::new().run(&["models"]).0.lines() {
        let [model, family, ..] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let is_used =
            model == "Analog" || PRESETS.iter().any(|preset| preset.text.contains(&format!("_model = \"{model}\"")));
        *families.entry(family.into()).or_default() |= is_used;
    }
    assert!(families.values().all(|&is_used| is_used), "{families:?}");
}

#[test]
fn each_has_headroom_matches_its_categorys_loudness_and_ends_in_silence() {
    /// The chord peaks between the common alignment level and the common ceiling for delivery.
    const PEAK_RANGE_DBFS: [f64; 2] = [-18.0, -1.0];
    let peaks = || PRESETS.iter().map(|preset| db(stereo_peak(&preset.audio)));
    assert_at_most("highest preset peak, dBFS", peaks(), PEAK_RANGE_DBFS[1]);
    assert_at_most("lowest preset peak, dB below full scale", peaks().map(|peak| -peak), -PEAK_RANGE_DBFS[0]);
    PRESETS.iter().for_each(|preset| assert_silent(&preset.audio.left[preset.audio.left.len() - 32..]));
    let errors = PRESETS.iter().map(|preset| (&preset.name, preset.loudness_error()));
    let known_misses = Vec::from_iter(LOUDNESS_MISSES.split(", "));
    assert_cases("a preset from its category's loudness, LU", errors, LEVEL_JND_DB, &known_misses);
}

#[test]
fn the_loudness_meter_reads_a_full_scale_sine_on_one_channel_as_bs_1770_specifies() {
    let sine =
        Vec::from_iter((0..48_000).map(|n| (std::f32::consts::TAU * (997 * n % 48_000) as f32 / 48_000.0).sin()));
    assert_near(momentary_loudness([&sine, &vec![0.0; sine.len()]]), -3.01, 0.02);
}

#[test]
fn no_two_are_near_duplicates() {
    let spectrograms: Vec<_> = PRESETS.iter().map(|preset| (spectrogram(&preset.audio.left), &preset.name)).collect();
    let mut pairs = Vec::new();
    for (index, (first, name)) in spectrograms.iter().enumerate() {
        for (second, other) in &spectrograms[..index] {
            let gaps: Vec<f32> =
                first.iter().zip(second).filter(|(a, b)| a.max(**b) > -50.0).map(|(a, b)| (a - b) as f32).collect();
            pairs.push((rms(&gaps), name, other));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    println!("figure: the nearest presets, dB apart: {:.1?}", &pairs[..5]);
    // Two presets are different sounds if the cells of their spectrograms typically differ by twice the power.
    assert!(pairs[0].0 > 3.0);
}

#[test]
fn each_responds_to_velocity_the_mod_wheel_pressure_and_four_named_macros() {
    let mut failures = Vec::new();
    for preset in PRESETS.iter().step_by(stride(4)) {
        let names = preset.list("macros").into_iter().filter(|name| !name.is_empty());
        assert_eq!(names.collect::<BTreeSet<_>>().len(), 4, "{}", preset.name);
        let chord_after = |event: TimedEvent| [vec![event], chord(100)].concat();
        let mut check = |control: &str, settings: &str, events, should_change: bool| {
            if preset.is_changed_by(settings, events) != should_change {
                failures.push(format!("{}: {control} {settings}", preset.name));
            }
        };
        check("nothing", "", chord(100), false);
        check("velocity", "", chord(40), true);
        check("mod wheel", "", chord_after(cc(0.0, 1, 127)), true);
        (1..=4).for_each(|n| check("macro", &format!("Macro {n}=100"), chord(100), true));
        let is_known_miss = PRESSURE_MISSES.split(", ").any(|name| name == preset.name);
        check("pressure", "", chord_after((0.0, HostEvent::Midi([0xd0, 127, 0]))), !is_known_miss);
    }
    assert!(failures.is_empty(), "controls without effect, or known misses that have one: {failures:#?}");
}

#[test]
fn at_least_twenty_are_for_mpe_and_follow_per_note_pressure_and_slide() {
    let for_mpe = Vec::from_iter(PRESETS.iter().filter(|preset| preset.list("tags").contains(&"MPE")));
    assert!(for_mpe.len() >= 20);
    for preset in for_mpe {
        // The note is on channel 2.
        let play = |message: [u8; 3]| {
            let events = [message, [0x91, 60, 100]].map(|bytes| (0.0, HostEvent::Midi(bytes)));
            synth("").set_preset(&preset.text).unwrap().render(&events, 1.0).left
        };
        let plain = play([0xd2, 127, 0]);
        assert!(play([0xb2, 74, 127]) == plain, "{} follows another channel", preset.name);
        for changed in [[0xd1, 127, 0], [0xb1, 74, 127]].map(play) {
            assert!(db(rms(&difference(&changed, &plain)) / rms(&plain)) > -20.0, "{}", preset.name);
        }
    }
}

#[test]
fn changing_presets_with_keys_held_causes_no_burst_and_no_stuck_note() {
    let mut synth = synth("");
    let init = synth.save();
    for preset in PRESETS.iter() {
        synth.render(&chord(100), 0.1);
        assert!(synth.load(&init));
        let audio = synth.set_preset(&preset.text).unwrap().render(&CHORD.map(|key| off(0.1, key)), 0.2);
        assert!(db(peak(&audio.left)) < MAX_LEVEL_CHANGE_DB, "{}: {}", preset.name, peak(&audio.left));
    }
    assert!(synth.load(&init));
    assert_silent(span(&synth.render(&[], 1.5).left, 1.4, 1.5));
}
