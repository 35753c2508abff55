//! The factory presets, each played through the plugin.

use crate::rig::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

pub const CHORD: [u8; 4] = [48, 60, 64, 67];
/// Seconds.
const HELD: f64 = 2.0;
const LONGEST_TAIL: f64 = 20.0;
/// Each category's highest momentary loudness in LUFS: of the chord, or for a bass of its low C.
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

pub struct Preset {
    pub name: String,
    pub text: String,
    file: toml::Table,
    /// The chord and all of its tail.
    pub audio: Audio,
}

/// A factory preset as text that [`Instance::set_preset`] takes.
pub fn flat_preset(name: &str) -> String {
    // By its file, so that the command need not read all the others.
    let file = project_file(&format!("assets/presets/{}.toml", name.to_lowercase().replace(' ', "-")));
    Desk::new().run(&["show", "--flat", "--preset", file.to_str().unwrap()]).0
}

pub static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let desk = Desk::new();
    let load = |name: &str| {
        let text = flat_preset(name);
        let mut synth = synth("");
        let cues = [chord(100), CHORD.map(|key| off(HELD, key)).into()].concat();
        let mut audio = synth.set_preset(&text).unwrap().render(&cues, HELD + 0.5);
        while !synth.may_sleep {
            assert!((audio.left.len() as f64) < (HELD + LONGEST_TAIL) * RATE, "{name} does not end");
            audio = audio.followed_by(synth.render(&[], 0.5));
        }
        Preset { name: name.into(), file: text.parse().unwrap(), text, audio }
    };
    desk.run(&["presets"]).0.lines().filter(|name| *name != "Init").map(load).collect()
});

fn chord(velocity: u8) -> Vec<Cue> {
    CHORD.map(|key| strike(0.0, key, velocity)).into()
}

impl Preset {
    fn field(&self, name: &str) -> &str {
        self.file[name].as_str().unwrap()
    }

    fn list(&self, name: &str) -> Vec<&str> {
        self.file[name].as_array().unwrap().iter().filter_map(|item| item.as_str()).collect()
    }

    pub fn has_phaser(&self) -> bool {
        self.file["parameters"]["phaser_mix"].as_str() != Some("0 %")
    }

    /// Those of version 1 keep their sound, whatever is asked of later ones.
    pub fn is_of_version_1(&self) -> bool {
        static NAMES: LazyLock<String> =
            LazyLock::new(|| std::fs::read_to_string(project_file("tests/stored/v1/octaves.txt")).unwrap());
        NAMES.lines().any(|line| line.split(": ").next() == Some(&self.name))
    }

    /// How far it is from its category's loudness, in LU.
    fn loudness_error(&self) -> f64 {
        let low_note =
            || synth("").set_preset(&self.text).unwrap().render(&[strike(0.0, 36, 100), off(HELD, 36)], HELD + 0.5);
        let low_note = (self.field("category") == "Bass").then(low_note);
        let Audio { left, right } = low_note.as_ref().unwrap_or(&self.audio);
        let wanted = LOUDNESS.iter().find(|entry| entry.0 == self.field("category")).unwrap().1;
        (momentary_loudness([left, right].map(|channel| span(channel, 0.0, HELD + 0.4))) - wanted).abs()
    }

    /// Whether the difference from the plain chord comes within 20 dB of that. It stops as soon as it does.
    fn is_changed_by(&self, settings: &str, mut cues: Vec<Cue>) -> bool {
        const STEP: f64 = 0.5;
        let energy = |audio: &[f32]| rms(audio).powi(2) * audio.len() as f64;
        let (plain, mut synth) = (span(&self.audio.left, 0.0, HELD + STEP), synth(""));
        let mut missing = 0.01 * energy(plain);
        synth.set_preset(&self.text).unwrap().set(settings);
        plain.chunks((STEP * RATE) as usize).enumerate().any(|(step, plain)| {
            cues.extend(CHORD.map(|key| off(0.0, key)).into_iter().filter(|_| step as f64 * STEP == HELD));
            let changed = synth.render(&std::mem::take(&mut cues), STEP).left;
            missing -= energy(&Vec::from_iter(changed.iter().zip(plain).map(|(a, b)| a - b)));
            missing < 0.0
        })
    }
}

/// A coarse spectrogram of the held chord: decibels in half octaves and eighths of a second, down
/// to 50 dB below the loudest.
fn picture(audio: &[f32]) -> Vec<f64> {
    let bands = |frame: u32| {
        let (spectrum, mut powers) = (spectrum(audio, f64::from(frame) / 8.0, f64::from(frame + 1) / 8.0), [1e-20; 18]);
        for (frequency, level) in spectrum.lines() {
            powers[((2.0 * (frequency / 40.0).log2()) as usize).min(17)] += level * level;
        }
        powers.map(|power| db(power.sqrt()))
    };
    let cells: Vec<f64> = (0..19).flat_map(bands).collect();
    let loudest = cells.iter().copied().fold(f64::MIN, f64::max);
    cells.into_iter().map(|cell| (cell - loudest).max(-50.0)).collect()
}

#[test]
fn there_are_258_with_descriptions_and_tags_in_every_category_and_oscillator_family() {
    let categories: BTreeSet<_> = PRESETS.iter().map(|preset| preset.field("category")).collect();
    assert!(PRESETS.len() == 258 && categories.len() == LOUDNESS.len());
    assert_eq!(PRESETS.iter().filter(|preset| preset.is_of_version_1()).count(), 84);
    assert!(PRESETS.iter().all(|preset| preset.list("tags").len() >= 2 && preset.field("author") == "Octavolt"));
    assert_eq!(project_file("assets/presets").read_dir().unwrap().count(), PRESETS.len() + 1);
    assert_eq!(PRESETS.iter().map(|preset| preset.field("description")).collect::<BTreeSet<_>>().len(), PRESETS.len());
    let mut families = BTreeMap::<String, bool>::new();
    for line in Desk::new().run(&["models"]).0.lines() {
        let [model, family, ..] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let is_used =
            model == "Analog" || PRESETS.iter().any(|preset| preset.text.contains(&format!("_model = \"{model}\"")));
        *families.entry(family.into()).or_default() |= is_used;
    }
    assert!(families.values().all(|&is_used| is_used), "{families:?}");
}

#[test]
fn each_has_headroom_matches_its_category_and_ends_in_silence() {
    let peaks = || PRESETS.iter().map(|preset| db(peak(&preset.audio.left).max(peak(&preset.audio.right))));
    assert_worst("highest preset peak, dBFS", peaks(), -1.5);
    assert_worst("lowest preset peak, dB below full scale", peaks().map(|peak| -peak), 17.0);
    PRESETS.iter().for_each(|preset| assert_silent(&preset.audio.left[preset.audio.left.len() - 32..]));
    for (what, is_old, limit) in [("version 1", true, 3.9), ("later", false, 0.2)] {
        let presets = PRESETS.iter().filter(|preset| preset.is_of_version_1() == is_old);
        assert_worst(
            &format!("{what} presets from their category's loudness, LU"),
            presets.map(Preset::loudness_error),
            limit,
        );
    }
}

#[test]
fn a_full_scale_sine_on_one_side_has_the_standards_loudness() {
    let sine =
        Vec::from_iter((0..48_000).map(|n| (std::f32::consts::TAU * (997 * n % 48_000) as f32 / 48_000.0).sin()));
    assert_near(momentary_loudness([&sine, &vec![0.0; sine.len()]]), -3.01, 0.02);
}

#[test]
fn no_two_are_near_copies() {
    let pictures: Vec<_> = PRESETS.iter().map(|preset| (picture(&preset.audio.left), &preset.name)).collect();
    let mut pairs = Vec::new();
    for (index, (first, name)) in pictures.iter().enumerate() {
        for (second, other) in &pictures[..index] {
            let gaps: Vec<f32> =
                first.iter().zip(second).filter(|(a, b)| a.max(**b) > -50.0).map(|(a, b)| (a - b) as f32).collect();
            pairs.push((rms(&gaps), name, other));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    println!("figure: the nearest presets, dB apart: {:.1?}", &pairs[..5]);
    assert!(pairs[0].0 > 4.0);
}

#[test]
fn velocity_the_wheel_and_four_named_macros_change_each_and_pressure_all_but_those_of_version_1() {
    let mut dead = Vec::new();
    for preset in PRESETS.iter().step_by(stride(4)) {
        let names = preset.list("macros").into_iter().filter(|name| !name.is_empty());
        assert_eq!(names.collect::<BTreeSet<_>>().len(), 4, "{}", preset.name);
        let after = |cue: Cue| (String::new(), [vec![cue], chord(100)].concat());
        let mut cases = vec![(String::new(), chord(40)), after(cc(0.0, 1, 127))];
        cases.extend((1..=4).map(|n| (format!("Macro {n}=100"), chord(100))));
        cases.extend((!preset.is_of_version_1()).then(|| after((0.0, Action::Midi([0xd0, 127, 0])))));
        cases.retain(|(settings, cues)| !preset.is_changed_by(settings, cues.clone()));
        dead.extend(cases.iter().map(|(settings, cues)| format!("{}: {settings} {:?}", preset.name, cues[0].1)));
    }
    assert!(dead.is_empty(), "{dead:#?}");
}

#[test]
fn twenty_are_for_mpe_and_follow_a_notes_own_pressure_and_slide() {
    let for_mpe = Vec::from_iter(PRESETS.iter().filter(|preset| preset.list("tags").contains(&"MPE")));
    assert!(for_mpe.len() >= 20);
    for preset in for_mpe {
        // The note is on channel 2.
        let play = |message: [u8; 3]| {
            let cues = [message, [0x91, 60, 100]].map(|bytes| (0.0, Action::Midi(bytes)));
            synth("").set_preset(&preset.text).unwrap().render(&cues, 1.0).left
        };
        let plain = play([0xd2, 127, 0]);
        assert!(play([0xb2, 74, 127]) == plain, "{} follows another channel", preset.name);
        for changed in [[0xd1, 127, 0], [0xb1, 74, 127]].map(play) {
            let change = Vec::from_iter(changed.iter().zip(&plain).map(|(a, b)| a - b));
            assert!(db(rms(&change) / rms(&plain)) > -20.0, "{}", preset.name);
        }
    }
}

#[test]
fn changing_presets_under_held_keys_neither_bursts_nor_sticks() {
    let mut synth = synth("");
    let init = synth.save();
    for preset in PRESETS.iter() {
        synth.render(&chord(100), 0.1);
        assert!(synth.load(&init));
        let audio = synth.set_preset(&preset.text).unwrap().render(&CHORD.map(|key| off(0.1, key)), 0.2);
        assert!(peak(&audio.left) < 1.4, "{}: {}", preset.name, peak(&audio.left));
    }
    assert!(synth.load(&init));
    assert_silent(span(&synth.render(&[], 1.5).left, 1.4, 1.5));
}
