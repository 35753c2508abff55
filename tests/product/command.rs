//! `octavolt render` and its neighbours, on files as they are found in the wild.

use crate::rig::*;

const ON: &[u8] = &[0x90, 69, 127];
const OFF: &[u8] = &[0x80, 69, 0];
/// 250,000 microseconds a beat.
const DOUBLE_TIME: &[u8] = &[0xff, 0x51, 3, 0x03, 0xd0, 0x90];

fn one_note() -> Vec<u8> {
    midi_file(0, 100, &[&[(0, ON), (100, OFF)]])
}

/// The warnings, and the times at which the sound starts and ends, to a hundredth of a second.
fn hear(file: Vec<u8>, options: &[&str]) -> (String, [f64; 2]) {
    let desk = Desk::new();
    let arguments = ["render", "in.mid", "-o", "out.wav", "--set", "Amp Attack=0", "--set", "Amp Release=0"];
    let (_, warnings) = desk.write("in.mid", file).run(&[&arguments, options].concat());
    let audio = desk.rendered().left;
    assert_eq!(audio.last(), Some(&0.0));
    let is_loud = |sample: &f32| sample.abs() > 0.02;
    let ends = [audio.iter().position(is_loud), audio.iter().rposition(is_loud)];
    (warnings, ends.map(|index| (100.0 * index.unwrap() as f64 / RATE).round() / 100.0))
}

#[test]
fn time_follows_the_tempo_of_any_track_or_smpte_frames() {
    let (notes, tempo) = ([(100, ON), (200, OFF)], [(200, DOUBLE_TIME)]);
    assert_eq!(hear(midi_file(1, 100, &[&notes, &tempo]), &[]), (String::new(), [0.5, 1.25]));
    assert_eq!(hear(midi_file(1, 100, &[&tempo, &notes]), &[]).1, [0.5, 1.25]);
    // 25 frames a second of 40 ticks each, whatever the tempo.
    assert_eq!(hear(midi_file(1, 0xe728, &[&notes, &tempo]), &[]).1, [0.1, 0.3]);
    // Type 2 plays its tracks one after the other.
    assert_eq!(hear(midi_file(2, 100, &[&notes, &notes]), &[]).1, [0.5, 3.0]);
}

#[test]
fn rmid_running_status_and_foreign_chunks_are_read() {
    let plain = one_note();
    let length = |extra: usize| ((plain.len() + extra) as u32).to_le_bytes();
    let rmid = [&b"RIFF"[..], &length(12), b"RMIDdata", &length(0), &plain].concat();
    let running = midi_file(0, 100, &[&[(0, ON), (0, b"\xff\x01\x02hi"), (100, &[69, 0])]]);
    let foreign = [&plain[..14], b"Junk\0\0\0\x02hi", &plain[14..]].concat();
    for file in [rmid, running, foreign] {
        assert_eq!(hear(file, &[]).1, [0.0, 0.5]);
    }
}

#[test]
fn a_file_ends_its_notes_and_its_pedal() {
    let (warnings, times) = hear(midi_file(0, 100, &[&[(0, ON), (200, &[0xb0, 1, 0])]]), &[]);
    assert!(warnings.contains("no note-off") && times == [0.0, 1.0], "{warnings} {times:?}");
    let pedalled = [(0, &[0xb0, 64, 127][..]), (0, ON), (50, OFF), (150, &[0xb0, 1, 0])];
    assert_eq!(hear(midi_file(0, 100, &[&pedalled]), &[]).1, [0.0, 1.0]);
    let file = one_note();
    let (warnings, times) = hear(file[..file.len() - 2].into(), &[]);
    assert!(warnings.contains("warning") && times == [0.0, 0.5], "{warnings} {times:?}");
}

#[test]
fn the_drum_channel_plays_only_when_asked_for() {
    let file = midi_file(0, 100, &[&[(0, &[0x99, 60, 127]), (100, &[0x89, 60, 0]), (0, ON), (100, OFF)]]);
    let (warnings, times) = hear(file.clone(), &[]);
    assert!(warnings.contains("channel 10") && times == [0.5, 1.0]);
    for options in [&["--drums"][..], &["--set", "MPE=On"]] {
        assert_eq!(hear(file.clone(), options), (String::new(), [0.0, 1.0]));
    }
    let zone = [(0, &[0xb0, 101, 0][..]), (0, &[100, 6]), (0, &[6, 15]), (0, &[0x99, 60, 127]), (100, &[60, 0])];
    assert_eq!(hear(midi_file(0, 100, &[&zone]), &[]).1, [0.0, 0.5]);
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
        let (strike, release) = ([0x90 | channel, 60, 127], [0x80 | channel, 60, 0]);
        let notes = [(0, &strike[..]), (100, &release), (0, ON), (100, OFF)];
        let track = Vec::from_iter(setup.iter().map(|&message| (0, message)).chain(notes));
        let (warnings, times) = hear(midi_file(0, 100, &[&track]), &[]);
        let is_skipped = [warnings.contains(&format!("channel {}", channel + 1)), times[0] == 0.5];
        assert_eq!(is_skipped, [is_drums; 2], "{setup:x?}");
    }
}

#[test]
fn a_note_off_ends_the_oldest_note_on_its_key_and_a_doubled_note_on_leaves_none_stuck() {
    let overlapping = [(0, ON), (100, ON), (100, OFF), (200, OFF), (100, &[0xb0, 1, 0][..])];
    assert_eq!(hear(midi_file(0, 100, &[&overlapping]), &[]), (String::new(), [0.0, 2.0]));
    let doubled = [(0, ON), (0, ON), (100, OFF), (100, ON), (100, OFF), (200, &[0xb0, 1, 0][..])];
    let desk = Desk::new();
    let audio = desk.write("in.mid", midi_file(0, 100, &[&doubled])).render(&["in.mid", "--set", "Amp Release=0"]).left;
    let is_sounding = [0.1, 0.7, 1.1, 1.7].map(|time| peak(span(&audio, time, time + 0.2)) > 0.01);
    assert_eq!(is_sounding, [true, false, true, false]);
}

#[test]
fn the_ending_decides_the_format_and_no_other_kind_of_file_is_replaced() {
    let desk = Desk::new();
    desk.write("in.mid", one_note())
        .write("song.mid", one_note())
        .write("notes.wav", "my notes")
        .write("empty.wav", "");
    for (name, message) in [
        ("song.mid", ".wav or .flac"),
        ("new.mp3", ".wav or .flac"),
        ("new", ".wav or .flac"),
        ("notes.wav", "not a WAV file"),
    ] {
        desk.assert_refuses(&["render", "in.mid", "-o", name], message);
    }
    desk.assert_refuses(&["render", "in.mid", "-o", "out.flac", "--format", "f32"], "no float");
    assert_eq!(
        ["song.mid", "notes.wav"].map(|name| std::fs::read(desk.path(name)).unwrap()),
        [one_note(), b"my notes".into()]
    );

    for name in ["empty.wav", "OUT.FLAC", "OUT.FLAC"] {
        desk.run(&["render", "in.mid", "-o", name, "--format", "24"]);
    }
    let mut from_flac = Vec::new();
    flac_codec::decode::FlacSampleReader::open(desk.path("OUT.FLAC")).unwrap().read_to_end(&mut from_flac).unwrap();
    assert!(
        hound::WavReader::open(desk.path("empty.wav")).unwrap().into_samples::<i32>().map(Result::unwrap).eq(from_flac)
    );
    let piped = desk.command(&["render", "in.mid", "-o", "-", "--format", "24"]).output().unwrap();
    assert!(piped.status.success() && piped.stdout == std::fs::read(desk.path("empty.wav")).unwrap());
}

#[test]
fn a_name_is_matched_in_any_normal_form_and_never_by_nothing() {
    let desk = Desk::new();
    for (file, name) in [("a.toml", "Cafe\u{301}"), ("b.toml", "🎹"), ("c.toml", "my.toml")] {
        desk.write(file, format!("version = 1\nname = \"{name}\""));
    }
    for (typed, name) in [("CAFÉ", "Cafe\u{301}"), ("🎹", "🎹"), ("my.toml", "my.toml")] {
        assert!(desk.run(&["show", "--preset", typed]).0.contains(name), "{typed}");
    }
    for typed in ["", "🎻", "--"] {
        desk.assert_refuses(&["show", &format!("--preset={typed}")], "there is no preset");
    }
}

#[test]
fn a_users_preset_with_a_mistake_is_reported_in_place_of_the_factorys() {
    let mistakes = [
        "name = \"Warm Brass\"\n[parameters]\nfilter_cutof = 1",
        "name = \"Warm Brass\"\nglide = 0,5 s",
        "name = Warm Brass",
    ];
    for mistake in mistakes {
        Desk::new()
            .write("mine.toml", format!("version = 1\n{mistake}"))
            .assert_refuses(&["show", "--preset", "warm brass"], "mine.toml: line");
    }
    Desk::new().write("warm-brass.toml", "versio").assert_refuses(&["show", "--preset", "Warm Brass"], "line 1");
}

#[test]
fn messages_are_short_and_harmless_and_help_with_names() {
    let desk = Desk::new();
    let long = format!("version = 1\n[parameters]\nvolume = \"\\u001b[31m{}\"", "red ".repeat(9999));
    desk.write("long.toml", long).write("list.toml", format!("version = 1\nmacros = [{}]", "0,".repeat(99_999)));
    for arguments in [["--preset", "long.toml"], ["--scl", "\u{1b}[2J\u{9b}.scl"], ["--set", "\u{7}=\u{1b}"]] {
        let error = String::from_utf8(desk.command(&["show"]).args(arguments).output().unwrap().stderr).unwrap();
        assert!((10..300).contains(&error.len()) && !error.trim_end().contains(char::is_control), "{error:?}");
    }
    desk.assert_refuses(&["show", "--preset", "list.toml"], "words and signs");
    desk.assert_refuses(&["show", "--set", "cutoff=1k"], "did you mean \"Filter Cutoff\"");

    let by_label = desk.run(&["show", "--set", "Osc 2 Model=Wavetable", "--set", "Osc 2 Position=30"]).0;
    desk.write("label.toml", by_label.replace("osc_2_shape", "osc_2_position"));
    assert!(
        by_label.contains("osc_2_shape = \"30 %\"")
            && desk.run(&["show", "--preset", "label.toml"]).0.contains("osc_2_shape")
    );
    desk.write("cyrillic.toml", b"version = 1\nname = \"\xd2\xb8\xef\xeb\xfb\xe9\"");
    assert!(desk.run(&["show", "--preset", "cyrillic.toml"]).1.contains("not in UTF-8"));
}

#[test]
fn integer_formats_round_the_same_sound_and_warn_when_they_clip() {
    let desk = Desk::new();
    let float = desk.write("in.mid", one_note()).render(&["in.mid"]).left;
    for bits in [16, 24] {
        let format = bits.to_string();
        assert_eq!(desk.run(&["render", "in.mid", "-o", "out.wav", "--format", &format]).1, "");
        let samples = hound::WavReader::open(desk.path("out.wav")).unwrap().into_samples::<i32>().step_by(2);
        assert!(
            samples
                .map(Result::unwrap)
                .eq(float.iter().map(|sample| (sample * (1 << (bits - 1)) as f32).round() as i32))
        );
    }
    let loud = ["render", "in.mid", "-o", "out.wav", "--set", "Volume=6", "--set", "Osc 2 Level=100"];
    assert_eq!(desk.run(&loud).1, "");
    assert!(desk.run(&[&loud[..], &["--format", "16"]].concat()).1.contains("clipped"));
}

#[test]
fn a_refusal_names_its_cause_and_harms_no_file() {
    let desk = Desk::new();
    let lasting = |beats| midi_file(0, 1, &[&[(0, ON), (beats, OFF)]]);
    desk.write("in.mid", one_note())
        .write("out.wav", "RIFF....WAVEold")
        .write("empty.mid", "")
        .write("text.mid", "hello there");
    desk.write("rests.mid", midi_file(0, 100, &[&[]]))
        .write("day.mid", lasting(172_800))
        .write("long.mid", lasting(30_000));
    std::fs::File::create(desk.path("huge.mid")).unwrap().set_len(33 << 20).unwrap();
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
        desk.assert_refuses(&[&["render", "-o", "out.wav"], arguments].concat(), message);
    }
    desk.assert_refuses(&["render", "in.mid", "-o", "./in.mid"], "overwrite the input");
    desk.assert_refuses(&["render", "in.mid", "-o", "nowhere/out.wav"], "no folder");
    assert_eq!(
        ["out.wav", "in.mid"].map(|name| std::fs::read(desk.path(name)).unwrap()),
        [b"RIFF....WAVEold".into(), one_note()]
    );
}

#[cfg(unix)]
#[test]
fn an_interrupted_render_leaves_no_file() {
    let desk = Desk::new();
    desk.write("in.mid", midi_file(0, 1, &[&[(0, ON), (7200, OFF)]]));
    let count = || desk.path("").read_dir().unwrap().count();
    let mut render =
        desk.command(&["render", "in.mid", "-o", "out.wav"]).stderr(std::process::Stdio::null()).spawn().unwrap();
    while count() == 1 && render.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    let interrupt = format!("kill -INT {}", render.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    assert_eq!((render.wait().unwrap().code(), count()), (Some(1), 1));
}

#[test]
fn a_preset_reads_the_same_however_it_was_saved() {
    let (desk, text) = (Desk::new(), "version = 1\nname = \"Café\"\n[parameters]\nglide = \"0,5 s\"\n");
    let show = |file: Vec<u8>| desk.write("sound.toml", file).run(&["show", "--preset", "CAFÉ"]).0;
    let expected = show(text.into());
    assert!(expected.contains("Café") && expected.contains("500 ms"));
    assert_eq!(show([text.replace(" = ", "\u{a0}= ").as_bytes(), b"# caf\xe9"].concat()), expected);
    saved_forms(text).into_iter().for_each(|file| assert_eq!(show(file), expected));
}

#[test]
fn the_parameter_reference_is_current() {
    let page = std::fs::read_to_string(project_file("docs/parameters.md")).unwrap().replace('\r', "");
    assert!(Desk::new().run(&["params", "--markdown"]).0 == page, "write `octavolt params --markdown` to it");
}

#[test]
fn the_demo_lasts_half_a_minute_and_is_loud_enough_without_clipping() {
    let audio = Desk::new().render(&[]);
    assert_near(db(peak(&audio.left).max(peak(&audio.right))), -2.0, 1.5);
    assert!(db(rms(span(&audio.left, 24.0, 27.0))) > -30.0 && db(rms(&audio.left[(34.0 * RATE) as usize..])) < -60.0);
}
