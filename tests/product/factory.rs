//! The factory presets, each played through the plugin.

use crate::rig::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

pub const CHORD: [u8; 4] = [48, 60, 64, 67];
/// Seconds.
const HELD: f64 = 2.0;
const LONGEST_TAIL: f64 = 20.0;

pub struct Preset {
    pub name: String,
    pub text: String,
    file: toml::Table,
    /// The chord and all of its tail.
    pub audio: Audio,
}

/// A factory preset as text that [`Instance::set_preset`] takes.
pub fn flat_preset(name: &str) -> String {
    Desk::new().run(&["show", "--flat", "--preset", name]).0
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

    /// The level of the loudest 400 ms, which is the span of a momentary loudness meter.
    fn loudness(&self) -> f64 {
        let level = |time: f64| {
            rms(span(&self.audio.left, time, time + 0.4)).hypot(rms(span(&self.audio.right, time, time + 0.4)))
        };
        db((0..20).map(|step| level(0.1 * f64::from(step))).fold(0.0, f64::max))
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
fn there_are_eighty_with_descriptions_in_every_category_and_oscillator_family() {
    let categories: BTreeSet<_> = PRESETS.iter().map(|preset| preset.field("category")).collect();
    assert!(PRESETS.len() >= 80 && categories.len() == 11);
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
    assert_worst("highest preset peak, dBFS", peaks(), -1.0);
    assert_worst("lowest preset peak, dB below full scale", peaks().map(|peak| -peak), 30.0);
    let distances = PRESETS.iter().map(|preset| {
        assert_silent(&preset.audio.left[preset.audio.left.len() - 32..]);
        let peers = PRESETS.iter().filter(|other| other.field("category") == preset.field("category"));
        let mut levels: Vec<f64> = peers.map(Preset::loudness).collect();
        levels.sort_by(f64::total_cmp);
        let distance = (preset.loudness() - (levels[levels.len() / 2] + levels[(levels.len() - 1) / 2]) / 2.0).abs();
        assert!(distance <= 4.0, "{} is {distance} dB from its category", preset.name);
        distance
    });
    assert_worst("preset loudness from its category's median, dB", distances, 4.0);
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
    assert!(pairs[0].0 > 3.0);
}

#[test]
fn velocity_the_wheel_and_four_named_macros_change_each() {
    let mut dead = Vec::new();
    for preset in PRESETS.iter() {
        let names = preset.file["macros"].as_array().unwrap().iter().filter_map(|name| name.as_str());
        assert_eq!(names.filter(|name| !name.is_empty()).collect::<BTreeSet<_>>().len(), 4, "{}", preset.name);
        let macros = (1..=4).map(|n| (format!("Macro {n}=100"), chord(100)));
        for (settings, cues) in
            macros.chain([("".into(), chord(40)), ("".into(), [vec![cc(0.0, 1, 127)], chord(100)].concat())])
        {
            let cues = [cues, CHORD.map(|key| off(HELD, key)).into()].concat();
            let changed = synth("").set_preset(&preset.text).unwrap().set(&settings).render(&cues, HELD + 0.5).left;
            let change: Vec<f32> = changed.iter().zip(&preset.audio.left).map(|(a, b)| a - b).collect();
            let share = db(rms(&change) / rms(&preset.audio.left[..change.len()]));
            dead.extend((share < -20.0).then(|| format!("{}: {settings} {:?} {share:.0} dB", preset.name, cues[0].1)));
        }
    }
    assert!(dead.is_empty(), "{dead:#?}");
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
