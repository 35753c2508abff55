//! Checks for leaks from editors and instances. This file is a program of its own, with one test, because it measures
//! the whole process's memory and threads.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod screen;

use octavolt_host::measure::rms;
use octavolt_host::process::{resident_bytes, threads};
use octavolt_host::{ClapInstance, Plugin, Vst3Instance, on};
use screen::{SIZE, Screen, TIMEOUT};
use std::time::{Duration, Instant};

/// The memory that the graphics driver may keep. Leaking a window at each opening would take 186 MB.
const MAX_GROWTH_BYTES: f64 = 16e6;
const M_ARENA_MAX: i32 = -8;

// SAFETY: these are glibc's signatures, and any arguments are valid.
unsafe extern "C" {
    safe fn malloc_trim(padding: usize) -> i32;
    safe fn mallopt(parameter: i32, value: i32) -> i32;
}

impl Screen {
    /// Renders audio until the editor's visibility in the window equals `is_shown`.
    fn play_until(&self, synth: &mut impl Plugin, window: u32, is_shown: bool) {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            assert!(rms(&synth.render(&[], 0.02).left) > 0.01 && Instant::now() < deadline);
            if self.shows_editor(window) == is_shown {
                return;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn open_and_close(&self, synth: &mut impl Plugin, window: u32, scale: u32) {
        let idle_threads = threads("self").unwrap();
        assert_eq!(synth.open_editor(window, scale.into()).unwrap(), SIZE.map(|length| scale * length));
        self.play_until(synth, window, true);
        synth.close_editor();
        // A host may quit next, and a thread that was still in the graphics driver would crash it.
        assert_eq!(threads("self").unwrap(), idle_threads, "a thread outlives the window");
        self.play_until(synth, window, false);
    }

    /// Asserts that nothing leaks, and that the editor's size follows a scale factor that is set before it opens.
    fn assert_no_leak<P: Plugin>(&self, format: &str, window: u32) {
        let mut synth = playing::<P>();
        assert_no_growth(&format!("50 openings of the {format}"), 50, || self.open_and_close(&mut synth, window, 1));
        let instances = || drop(Vec::from_iter((0..50).map(|_| playing::<P>())));
        assert_no_growth(&format!("50 instances of the {format}, twice"), 2, instances);
        let mut high_dpi = playing::<P>();
        (0..2).for_each(|_| self.open_and_close(&mut high_dpi, window, 2));
    }
}

fn playing<P: Plugin>() -> P {
    let bundle = std::env::var_os("OCTAVOLT_CLAP").expect("OCTAVOLT_CLAP names the bundle");
    let mut synth = P::open(bundle.as_ref(), 48_000.0).unwrap();
    synth.render(&[on(0.0, 60)], 0.05);
    synth
}

/// Runs `round` a few times to fill the caches, and then `count` times more.
fn assert_no_growth(what: &str, count: usize, mut round: impl FnMut()) {
    let (idle_threads, descriptors) =
        (threads("self").unwrap(), || std::fs::read_dir("/proc/self/fd").unwrap().count());
    let measure = || {
        assert!(threads("self").unwrap() <= idle_threads, "{what} leave threads behind");
        malloc_trim(0);
        resident_bytes("self").unwrap()
    };
    (0..count.min(10)).for_each(|_| round());
    let (before, open_files) = (measure(), descriptors());
    (0..count).for_each(|_| round());
    let after = measure();
    println!("figure: {what}: the bytes in use go from {before} to {after}");
    assert!(after < before + MAX_GROWTH_BYTES);
    assert_eq!(descriptors(), open_files, "{what} leave file descriptors open");
}

#[test]
#[ignore = "needs a display and the bundle; `cargo xtask test` provides them"]
fn opening_and_closing_editors_and_instances_leaks_nothing() {
    // glibc would keep freed memory in an arena for each window's thread, which is no leak.
    assert_eq!(mallopt(M_ARENA_MAX, 1), 1);
    let screen = Screen::connect();
    let windows = [0, 1210].map(|x| screen.window(x));
    screen.assert_no_leak::<ClapInstance>("CLAP", windows[0]);
    screen.assert_no_leak::<Vst3Instance>("VST3", windows[0]);

    let (mut synth, mut other) = (playing::<ClapInstance>(), playing::<ClapInstance>());
    for (synth, window) in [&mut synth, &mut other].into_iter().zip(windows) {
        // A DAW builds its own frame between these calls, for longer than the editor waits to request its first frame.
        synth.open_editor_slowly(window, 1.0, Duration::from_millis(200)).unwrap();
        screen.play_until(synth, window, true);
    }
    drop(synth);
    screen.play_until(&mut other, windows[0], false);
    screen.play_until(&mut other, windows[1], true);
    other.close_editor();

    // The first size follows the 125 % that this state remembers.
    assert!(other.load(include_bytes!("stored/v1/state.bin")));
    assert_eq!(other.open_editor(windows[1], 1.0).unwrap(), [1500, 975]);
}
