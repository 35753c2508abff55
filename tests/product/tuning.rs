//! Tests of Scala and AnaMark tuning files, played through the command.

use crate::support::*;

const SINE_ARGUMENTS: [&str; 4] = ["--set", "Osc 1 Wave=Sine", "--set", "Amp Release=0"];
const WHITE_KEYS: &str = "! White keys only\n12\n0\n127\n60\n69\n440.0\n7\n0\nx\n1\nx\n2\n3\nx\n4\nx\n5\nx\n6\n";

/// Returns a Scala file that divides the frequency ratio `period` into equal steps.
pub fn equal_scale(steps: u32, period: u32) -> String {
    let cents = (1..steps)
        .map(|step| format!(" {:.6}\n", 1200.0 * f64::from(period).log2() * f64::from(step) / f64::from(steps)));
    format!("! equal.scl\n!\nÉgal, {steps} steps\n {steps}\n!\n{} {period}/1 the period\n", cents.collect::<String>())
}

/// Returns the frequency in Hz of each key, or zero if it is silent.
fn pitches(dir: &TestDir, arguments: &[&str], keys: &[u8]) -> Vec<f64> {
    let events: Vec<TimedEvent> =
        (0..).zip(keys).flat_map(|(n, &key)| [on(f64::from(n), key), off(f64::from(n) + 0.6, key)]).collect();
    dir.write("keys.mid", midi_file_of(&events));
    let audio = dir.render(&[&["keys.mid"], &SINE_ARGUMENTS[..], arguments].concat()).left;
    let pitch = |n: f64| {
        if peak(span(&audio, n, n + 0.5)) == 0.0 { 0.0 } else { spectrum(&audio, n, n + 0.5).strongest(20.0, 20e3) }
    };
    (0..keys.len()).map(|n| pitch(n as f64)).collect()
}

#[track_caller]
fn assert_pitches(measured: Vec<f64>, expected: &[f64]) {
    for (measured, &expected) in measured.into_iter().zip(expected) {
        assert_near(measured, expected, 3e-5 * expected);
    }
}

#[test]
fn a_scale_without_a_mapping_starts_at_middle_c() {
    for (steps, period) in [(12, 2), (31, 2), (17, 3)] {
        let expected = [-13, 0, 9, 31]
            .map(|distance| 261.625_565 * f64::from(period).powf(f64::from(distance) / f64::from(steps)));
        let found =
            pitches(TestDir::new().write("a.scl", equal_scale(steps, period)), &["--scl", "a.scl"], &[47, 60, 69, 91]);
        assert_pitches(found, &expected);
    }
}

#[test]
fn a_mapping_sets_the_reference_and_leaves_keys_out() {
    let dir = TestDir::new();
    dir.write("just.scl", "Just major\n7\n9/8\n5 / 4\n4/3\n3/2\n5/3\n15/8\n2\n").write("white.kbm", WHITE_KEYS);
    let just = pitches(&dir, &["--scl", "just.scl", "--kbm", "white.kbm"], &[60, 61, 64, 69, 81]);
    assert_pitches(just, &[264.0, 0.0, 330.0, 440.0, 880.0]);
    dir.write("between.kbm", WHITE_KEYS.replace("\n69\n", "\n70\n"));
    assert_pitches(pitches(&dir, &["--kbm", "between.kbm"], &[69, 71]), &[hertz(68.5), hertz(69.5)]);
    assert_pitches(pitches(&dir, &["--kbm", "white.kbm"], &[60, 69]), &[440.0 * (-5.0f64 / 12.0).exp2(), 440.0]);
}

#[test]
fn key_tracking_follows_the_tuned_pitch() {
    let ladder = "Osc 1 Level=0;Filter Model=Ladder;Filter Resonance=100;Filter Keytrack=100;Filter Cutoff=261.6256";
    let arguments = Vec::from_iter(ladder.split(';').flat_map(|pair| ["--set", pair]).chain(["--scl", "a.scl"]));
    let pitch = pitches(TestDir::new().write("a.scl", equal_scale(31, 2)), &arguments, &[91])[0];
    assert_near(cents(pitch / hertz(72)), 0.0, PITCH_JND_CENTS);
}

#[test]
fn a_scale_reads_the_same_in_any_encoding_and_with_decimal_commas() {
    let (dir, text) = (TestDir::new(), equal_scale(19, 2));
    let expected = pitches(dir.write("a.scl", &text), &["--scl", "a.scl"], &[67]);
    for bytes in unicode_encodings(&text).into_iter().chain([latin_1(&text), text.replace('.', ",").into_bytes()]) {
        assert_eq!(pitches(dir.write("a.scl", bytes), &["--scl", "a.scl"], &[67]), expected);
    }
}

#[test]
fn an_error_in_a_file_names_its_line() {
    let cases = [
        ("--scl", "Bad\n3\n100.0\nwhat\n2/1\n".to_owned(), "line 4: expected note 2 of 3"),
        (
            "--scl",
            "Blank\n3\n100.0\n\n2/1\n".into(),
            "line 4: expected note 2 of 3, in cents or as a ratio, found an empty line",
        ),
        ("--scl", "! Short\nShort\n3\n100.0\n2/1\n".into(), "line 6: the file ends where note 3 of 3"),
        ("--scl", "Zero\n1\n2/0\n".into(), "line 3"),
        ("--scl", "Huge\n99999999999\n".into(), "line 2: expected the number of notes"),
        ("--kbm", WHITE_KEYS.replace("\n4\n", "\nfour\n"), "line 16: expected entry 8 of 12"),
        ("--kbm", "1\n0\n127\n60\n69\n440\n1\nx\n".into(), "line 8: every key is unmapped"),
        ("--kbm", WHITE_KEYS.replace("440.0", "-1"), "line 7"),
        ("--kbm", "!".repeat(2 << 20), "bad has 2.0 MB, more than the limit of 1 MB"),
    ];
    for (option, text, message) in cases {
        TestDir::new().write("bad", text).assert_refuses(&["render", "-o", "out.wav", option, "bad"], message);
    }
}

#[test]
fn an_anamark_file_tunes_each_key() {
    let coarse = String::from_iter((0..128).map(|key| format!("note {key}={}\n", 3450 + 50 * key)));
    let cases = [
        (format!("; quarter tones\n[Tuning]\n{coarse}"), [440.0 * (-9.0 / 24.0f64).exp2(), 440.0]),
        (
            format!("[Tuning]\n{coarse}[Exact Tuning]\nBaseFreq = 55\nnote 0 = 0\nnote 1 = 30,5\nnote 2 = 100"),
            [55.0 * 2.5f64.exp2(), 55.0 * (3430.5 / 1200.0f64).exp2()],
        ),
    ];
    for (text, expected) in cases {
        let dir = TestDir::new();
        for file in unicode_encodings(&text) {
            assert_pitches(pitches(dir.write("a.tun", file), &["--scl", "a.tun"], &[60, 69]), &expected);
        }
        dir.write("a.kbm", WHITE_KEYS)
            .assert_refuses(&["show", "--scl", "a.tun", "--kbm", "a.kbm"], "no keyboard mapping");
    }
    TestDir::new().write("a.tun", "[Tuning]\nnote 128=0").assert_refuses(&["show", "--scl", "a.tun"], "line 2");
}

#[test]
fn a_unit_may_follow_its_number_and_the_last_unmapped_keys_may_be_left_out() {
    let dir = TestDir::new();
    dir.write("a.scl", "Units\n4\n100.0cents\n350c\n3/2fifth\n1200¢")
        .write("a.kbm", "4\n0\n127\n60\n60\n200.0Hz\n4\n0\n1\n\n");
    let expected = [100.0, 350.0, 701.955, 1200.0].map(|cents: f64| 261.625_565 * (cents / 1200.0).exp2());
    assert_pitches(pitches(&dir, &["--scl", "a.scl"], &[61, 62, 63, 64]), &expected);
    assert_pitches(pitches(&dir, &["--scl", "a.scl", "--kbm", "a.kbm"], &[60, 62, 63, 64]), &[200.0, 0.0, 0.0, 400.0]);
}
