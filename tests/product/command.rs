//! Tests of the `octavolt` command: MIDI input, audio output, preset names, text encodings and error messages.

use crate::support::*;

const ON: &[u8] = &[0x90, 69, 127];
const OFF: &[u8] = &[0x80, 69, 0];
/// A tempo event of 250,000 microseconds a beat, which is twice the default tempo.
const DOUBLE_TIME: &[u8] = &[0xff, 0x51, 3, 0x03, 0xd0, 0x90];

fn one_note() -> Vec<u8> {
    midi_file(0, 100, &[&[(0, ON), (100, OFF)]])
}

/// Renders a MIDI file. Returns the warnings, and the times at which the audio starts and ends, to 10 ms.
fn render_times(file: Vec<u8>, options: &[&str]) -> (String, [f64; 2]) {
    let dir = TestDir::new();
    let arguments = ["render", "in.mid", "-o", "out.wav", "--set", "Amp Attack=0", "--set", "Amp Release=0"];
    let (_, warnings) = dir.write("in.mid", file).run(&[&arguments, options].concat());
    let audio = dir.rendered().left;
    assert_eq!(audio.last(), Some(&0.0));
    let is_loud = |sample: &f32| sample.abs() > 0.02;
    let ends = [audio.iter().position(is_loud), audio.iter().rposition(is_loud)];
    (warnings, ends.map(|index| (100.0 * index.unwrap() as f64 / RATE).round() / 100.0))
}

#[test]
fn time_follows_the_tempo_of_any_track_or_smpte_frames() {
    let (notes, tempo) = ([(100, ON), (200, OFF)], [(200, DOUBLE_TIME)]);
    assert_eq!(render_times(midi_file(1, 100, &[&notes, &tempo]), &[]), (String::new(), [0.5, 1.25]));
    assert_eq!(render_times(midi_file(1, 100, &[&tempo, &notes]), &[]).1, [0.5, 1.25]);
    // 25 frames a second of 40 ticks each, whatever the tempo.
    assert_eq!(render_times(midi_file(1, 0xe728, &[&notes, &tempo]), &[]).1, [0.1, 0.3]);
    // Type 2 plays its tracks one after the other.
    assert_eq!(render_times(midi_file(2, 100, &[&notes, &notes]), &[]).1, [0.5, 3.0]);
}

#[test]
fn rmid_running_status_and_unknown_chunks_are_read() {
    let plain = one_note();
    let length = |extra: usize| ((plain.len() + extra) as u32).to_le_bytes();
    let rmid = [&b"RIFF"[..], &length(12), b"RMIDdata", &length(0), &plain].concat();
    let running = midi_file(0, 100, &[&[(0, ON), (0, b"\xff\x01\x02hi"), (100, &[69, 0])]]);
    let unknown_chunk = [&plain[..14], b"Junk\0\0\0\x02hi", &plain[14..]].concat();
    for file in [rmid, running, unknown_chunk] {
        assert_eq!(render_times(file, &[]).1, [0.0, 0.5]);
    }
}

#[test]
fn the_end_of_a_file_releases_its_notes_and_its_pedal() {
    let (warnings, times) = render_times(midi_file(0, 100, &[&[(0, ON), (200, &[0xb0, 1, 0])]]), &[]);
    assert!(warnings.contains("no note-off") && times == [0.0, 1.0], "{warnings} {times:?}");
    let pedalled = [(0, &[0xb0, 64, 127][..]), (0, ON), (50, OFF), (150, &[0xb0, 1, 0])];
    assert_eq!(render_times(midi_file(0, 100, &[&pedalled]), &[]).1, [0.0, 1.0]);
    let file = one_note();
    let (warnings, times) = render_times(file[..file.len() - 2].into(), &[]);
    assert!(warnings.contains("warning") && times == [0.0, 0.5], "{warnings} {times:?}");
}

#[test]
fn the_drum_channel_plays_only_when_asked_for() {
    let file = midi_file(0, 100, &[&[(0, &[0x99, 60, 127]), (100, &[0x89, 60, 0]), (0, ON), (100, OFF)]]);
    let (warnings, times) = render_times(file.clone(), &[]);
    assert!(warnings.contains("channel 10") && times == [0.5, 1.0]);
    for options in [&["--drums"][..], &["--set", "MPE=On"]] {
        assert_eq!(render_times(file.clone(), options), (String::new(), [0.0, 1.0]));
    }
    let zone = [(0, &[0xb0, 101, 0][..]), (0, &[100, 6]), (0, &[6, 15]), (0, &[0x99, 60, 127]), (100, &[60, 0])];
    assert_eq!(render_times(midi_file(0, 100, &[&zone]), &[]).1, [0.0, 0.5]);
}

#[test]
fn drums_on_another_channel_are_skipped_too() {
    const GS_RESET: &[u8] = b"\xf0\x0a\x41\x10\x42\x12\x40\0\x7f\0\x41\xf7";
    const GS_DRUMS_ON_11: &[u8] = b"\xf0\x0a\x41\x10\x42\x12\x40\x1a\x15\x02\x0f\xf7";
    const GS_NOTES_ON_10: &[u8] = b"\xf0\x0a\x41\x10\x42\x12\x40\x10\x15\0\x1b\xf7";
    const XG_DRUMS_ON_11: &[u8] = b"\xf0\x08\x43\x10\x4c\x08\x0a\x07\x02\xf7";
    let cases: [(&[&[u8]], u8, bool); 8] = [
        (&[&[0xba, 0, 127], &[0xca, 0]], 10, true),
        (&[&[0xba, 0, 120], &[0xca, 0]], 10, true),
        (&[XG_DRUMS_ON_11], 10, true),
        (&[GS_RESET, GS_DRUMS_ON_11, &[0xba, 0, 0], &[0xca, 0]], 10, true),
        (&[&[0xb9, 0, 0], &[0xc9, 0]], 9, true),
        (&[&[0xba, 0, 127], &[0xca, 0], &[0xba, 0, 0], &[0xca, 0]], 10, false),
        (&[GS_RESET, &[0xba, 0, 127], &[0xca, 0]], 10, false),
        (&[GS_NOTES_ON_10], 9, false),
    ];
    for (setup, channel, is_drums) in cases {
        let (note_on, note_off) = ([0x90 | channel, 60, 127], [0x80 | channel, 60, 0]);
        let notes = [(0, &note_on[..]), (100, &note_off), (0, ON), (100, OFF)];
        let track = Vec::from_iter(setup.iter().map(|&message| (0, message)).chain(notes));
        let (warnings, times) = render_times(midi_file(0, 100, &[&track]), &[]);
        let is_skipped = [warnings.contains(&format!("channel {}", channel + 1)), times[0] == 0.5];
        assert_eq!(is_skipped, [is_drums; 2], "{setup:x?}");
    }
}

#[test]
fn a_note_off_ends_the_oldest_note_on_its_key_and_a_doubled_note_on_leaves_none_stuck() {
    let overlapping = [(0, ON), (100, ON), (100, OFF), (200, OFF), (100, &[0xb0, 1, 0][..])];
    assert_eq!(render_times(midi_file(0, 100, &[&overlapping]), &[]), (String::new(), [0.0, 2.0]));
    let doubled = [(0, ON), (0, ON), (100, OFF), (100, ON), (100, OFF), (200, &[0xb0, 1, 0][..])];
    let dir = TestDir::new();
    let audio = dir.write("in.mid", midi_file(0, 100, &[&doubled])).render(&["in.mid", "--set", "Amp Release=0"]).left;
    let is_sounding = [0.1, 0.7, 1.1, 1.7].map(|time| peak(span(&audio, time, time + 0.2)) > 0.01);
    assert_eq!(is_sounding, [true, false, true, false]);
}

#[test]
fn the_extension_selects_the_format_and_no_other_kind_of_file_is_overwritten() {
    let dir = TestDir::new();
    dir.write("in.mid", one_note()).write("song.mid", one_note());
    dir.write("notes.wav", "my notes").write("empty.wav", "");
    for name in ["song.mid", "new.mp3", "new"] {
        dir.assert_refuses(&["render", "in.mid", "-o", name], ".wav or .flac");
    }
    dir.assert_refuses(&["render", "in.mid", "-o", "notes.wav"], "not a WAV file");
    dir.assert_refuses(&["render", "in.mid", "-o", "out.flac", "--format", "f32"], "no float");
    assert!(dir.read("song.mid") == one_note() && dir.read("notes.wav") == b"my notes");

    for name in ["empty.wav", "OUT.FLAC", "OUT.FLAC"] {
        dir.run(&["render", "in.mid", "-o", name, "--format", "24"]);
    }
    let mut from_flac = Vec::new();
    flac_codec::decode::FlacSampleReader::open(dir.path("OUT.FLAC")).unwrap().read_to_end(&mut from_flac).unwrap();
    let from_wav = hound::WavReader::open(dir.path("empty.wav")).unwrap().into_samples::<i32>();
    assert!(from_wav.map(Result::unwrap).eq(from_flac));
    let piped = dir.command(&["render", "in.mid", "-o", "-", "--format", "24"]).output().unwrap();
    assert!(piped.status.success() && piped.stdout == dir.read("empty.wav"));
}

#[test]
fn a_preset_name_matches_in_any_unicode_normal_form_and_an_empty_one_never_matches() {
    let dir = TestDir::new();
    for (file, name) in [("a.toml", "Cafe\u{301}"), ("b.toml", "🎹"), ("c.toml", "my.toml")] {
        dir.write(file, format!("version = 1\nname = \"{name}\""));
    }
    for (typed, name) in [("CAFÉ", "Cafe\u{301}"), ("🎹", "🎹"), ("my.toml", "my.toml")] {
        assert!(dir.run(&["show", "--preset", typed]).0.contains(name), "{typed}");
    }
    for typed in ["", "🎻", "--"] {
        dir.assert_refuses(&["show", &format!("--preset={typed}")], "there is no preset");
    }
}

#[test]
fn an_error_in_a_users_preset_is_reported_even_if_a_factory_preset_has_its_name() {
    let errors = [
        "name = \"Warm Brass\"\n[parameters]\nfilter_cutof = 1",
        "name = \"Warm Brass\"\nglide = 0,5 s",
        "name = Warm Brass",
    ];
    for error in errors {
        TestDir::new()
            .write("mine.toml", format!("version = 1\n{error}"))
            .assert_refuses(&["show", "--preset", "warm brass"], "mine.toml: line");
    }
    TestDir::new().write("warm-brass.toml", "versio").assert_refuses(&["show", "--preset", "Warm Brass"], "line 1");
}

#[test]
fn errors_are_short_escape_control_characters_and_suggest_names() {
    let dir = TestDir::new();
    let long = format!("version = 1\n[parameters]\nvolume = \"\\u001b[31m{}\"", "red ".repeat(9999));
    dir.write("long.toml", long).write("list.toml", format!("version = 1\nmacros = [{}]", "0,".repeat(99_999)));
    for arguments in [["--preset", "long.toml"], ["--scl", "\u{1b}[2J\u{9b}.scl"], ["--set", "\u{7}=\u{1b}"]] {
        let error = String::from_utf8(dir.command(&["show"]).args(arguments).output().unwrap().stderr).unwrap();
        assert!((10..300).contains(&error.len()) && !error.trim_end().contains(char::is_control), "{error:?}");
    }
    dir.assert_refuses(&["show", "--preset", "list.toml"], "words and signs");
    dir.assert_refuses(&["show", "--set", "cutoff=1k"], "did you mean \"Filter Cutoff\"");

    let by_label = dir.run(&["show", "--set", "Osc 2 Model=Wavetable", "--set", "Osc 2 Position=30"]).0;
    dir.write("label.toml", by_label.replace("osc_2_shape", "osc_2_position"));
    assert!(by_label.contains("osc_2_shape = \"30 %\""));
    assert!(dir.run(&["show", "--preset", "label.toml"]).0.contains("osc_2_shape"));
}

#[test]
fn integer_formats_are_the_rounded_float_output_and_warn_of_clipping() {
    let dir = TestDir::new();
    let float = dir.write("in.mid", one_note()).render(&["in.mid"]).left;
    for bits in [16, 24] {
        let format = bits.to_string();
        assert_eq!(dir.run(&["render", "in.mid", "-o", "out.wav", "--format", &format]).1, "");
        let samples = hound::WavReader::open(dir.path("out.wav")).unwrap().into_samples::<i32>().step_by(2);
        let expected = float.iter().map(|sample| (sample * (1 << (bits - 1)) as f32).round() as i32);
        assert!(samples.map(Result::unwrap).eq(expected));
    }
    let loud = ["render", "in.mid", "-o", "out.wav", "--set", "Volume=6", "--set", "Osc 2 Level=100"];
    assert_eq!(dir.run(&loud).1, "");
    assert!(dir.run(&[&loud[..], &["--format", "16"]].concat()).1.contains("clipped"));
}

#[test]
fn an_error_names_its_cause_and_changes_no_file() {
    let dir = TestDir::new();
    let lasting = |beats| midi_file(0, 1, &[&[(0, ON), (beats, OFF)]]);
    dir.write("in.mid", one_note()).write("out.wav", "RIFF....WAVEold");
    dir.write("empty.mid", "").write("text.mid", "hello there").write("rests.mid", midi_file(0, 100, &[&[]]));
    dir.write("day.mid", lasting(172_800)).write("long.mid", lasting(30_000));
    std::fs::File::create(dir.path("huge.mid")).unwrap().set_len(33 << 20).unwrap();
    let cases: [(&[&str], &str); 13] = [
        (&["missing.mid"], "cannot read missing.mid"),
        (&["empty.mid"], "empty"),
        (&["text.mid"], "not a MIDI file"),
        (&["rests.mid"], "no notes"),
        (&["huge.mid"], "limit of 32 MB"),
        (&["day.mid"], "24.0 hours"),
        (&["long.mid"], "4 GB"),
        (&["--rate", "100"], "8000 to 768000"),
        (&["--preset", "Elektrik Piano"], "Electric Piano"),
        (&["--set", "Filter Cutof=1k"], "Filter Cutoff"),
        (&["--set", "Filter Type=Lopass"], "Lowpass"),
        (&["--set", "Volume=nan"], "Volume"),
        (&["--set", "Volume"], "NAME=VALUE"),
    ];
    for (arguments, message) in cases {
        dir.assert_refuses(&[&["render", "-o", "out.wav"], arguments].concat(), message);
    }
    dir.assert_refuses(&["render", "in.mid", "-o", "./in.mid"], "overwrite the input");
    dir.assert_refuses(&["render", "in.mid", "-o", "nowhere/out.wav"], "no folder");
    assert!(dir.read("out.wav") == b"RIFF....WAVEold" && dir.read("in.mid") == one_note());
}

#[cfg(unix)]
#[test]
fn an_interrupted_render_leaves_no_file() {
    let dir = TestDir::new();
    dir.write("in.mid", midi_file(0, 1, &[&[(0, ON), (7200, OFF)]]));
    let count = || dir.path("").read_dir().unwrap().count();
    let mut render =
        dir.command(&["render", "in.mid", "-o", "out.wav"]).stderr(std::process::Stdio::null()).spawn().unwrap();
    while count() == 1 && render.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    let interrupt = format!("kill -INT {}", render.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    assert_eq!((render.wait().unwrap().code(), count()), (Some(1), 1));
}

#[test]
fn a_preset_reads_the_same_in_utf_8_and_utf_16_with_any_line_ending() {
    let (dir, text) = (TestDir::new(), "version = 1\nname = \"Café\"\n[parameters]\nglide = \"0,5 s\"\n");
    let show = |file: Vec<u8>| dir.write("sound.toml", file).run(&["show", "--preset", "CAFÉ"]).0;
    let expected = show(text.into());
    assert!(expected.contains("Café") && expected.contains("500 ms"));
    assert_eq!(show(text.replace(" = ", "\u{a0}= ").into()), expected);
    unicode_encodings(text).into_iter().for_each(|file| assert_eq!(show(file), expected));
}

#[test]
fn latin_1_loads_with_a_warning_and_utf_16_without_a_byte_order_mark_is_refused() {
    let (dir, text) = (TestDir::new(), "version = 1\nname = \"Café\"\n");
    let (shown, warnings) = dir.write("old.toml", latin_1(text)).run(&["show", "--preset", "old.toml"]);
    assert!(shown.contains("Caf\u{fffd}") && warnings.contains("is not in UTF-8"), "{shown}{warnings}");
    dir.write("unmarked.toml", Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
    dir.assert_refuses(&["show", "--preset", "unmarked.toml"], "not a text file");
}

#[test]
fn the_parameter_reference_is_current() {
    let page = std::fs::read_to_string(project_file("docs/parameters.md")).unwrap().replace('\r', "");
    assert!(TestDir::new().run(&["params", "--markdown"]).0 == page, "write `octavolt params --markdown` to it");
}

#[test]
fn the_oscillator_reference_has_each_models_description() {
    let page = std::fs::read_to_string(project_file("docs/oscillators.md")).unwrap();
    for line in TestDir::new().run(&["models"]).0.lines() {
        let [name, _family, description, controls] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        assert!(page.contains(&format!("| {name} | {description} | {controls} |")), "run `cargo xtask oscillators`");
    }
}

#[test]
fn the_demo_lasts_half_a_minute_and_is_loud_enough_without_clipping() {
    let audio = TestDir::new().render(&[]);
    assert!((-6.0..0.0).contains(&db(stereo_peak(&audio))));
    assert!(db(rms(span(&audio.left, 24.0, 27.0))) > -30.0 && db(rms(&audio.left[(34.0 * RATE) as usize..])) < -60.0);
}
