//! The editor in a real window, and many instances in one process. It is a program of its own,
//! with one test, because it counts the process's memory and threads.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use octavolt_host::measure::rms;
use octavolt_host::process::{resident_bytes, threads};
use octavolt_host::{Instance, on};
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, ImageFormat, WindowClass};
use x11rb::rust_connection::RustConnection;

const SIZE: [u32; 2] = [1200, 780];
/// The bytes that the graphics driver may keep. A window leaked at each opening would be 186 MB.
const SLACK: f64 = 16e6;
const PATIENCE: Duration = Duration::from_secs(60);
const M_ARENA_MAX: i32 = -8;

// SAFETY: these are glibc's signatures, and any arguments are valid.
unsafe extern "C" {
    safe fn malloc_trim(padding: usize) -> i32;
    safe fn mallopt(parameter: i32, value: i32) -> i32;
}

struct Screen(RustConnection, u32);

impl Screen {
    fn window(&self, x: i16) -> u32 {
        let (id, kind) = (self.0.generate_id().unwrap(), WindowClass::INPUT_OUTPUT);
        self.0
            .create_window(0, id, self.1, x, 0, 1200, 780, 0, kind, 0, &CreateWindowAux::new().background_pixel(0))
            .unwrap();
        self.0.map_window(id).unwrap().check().unwrap();
        id
    }

    /// Whether the amber of the logo is in the window's corner.
    fn shows_editor(&self, window: u32) -> bool {
        let image = self.0.get_image(ImageFormat::Z_PIXMAP, window, 0, 0, 260, 80, !0).unwrap().reply().unwrap();
        image.data.chunks(4).any(|pixel| pixel[2] > 240 && (160..200).contains(&pixel[1]) && pixel[0] < 110)
    }

    /// Plays until the window shows the editor, or no longer does.
    fn play_until(&self, synth: &mut Instance, window: u32, is_shown: bool) {
        let patience = Instant::now() + PATIENCE;
        loop {
            assert!(rms(&synth.render(&[], 0.02).left) > 0.01 && Instant::now() < patience);
            if self.shows_editor(window) == is_shown {
                return;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn open_and_close(&self, synth: &mut Instance, window: u32, scale: u32) {
        assert_eq!(synth.open_editor(window, scale.into()).unwrap(), SIZE.map(|side| scale * side));
        self.play_until(synth, window, true);
        synth.close_editor();
        self.play_until(synth, window, false);
    }
}

fn playing() -> Instance {
    let bundle = std::env::var_os("OCTAVOLT_CLAP").expect("OCTAVOLT_CLAP names the bundle");
    let mut synth = Instance::open(bundle.as_ref(), 48_000.0).unwrap();
    synth.render(&[on(0.0, 60)], 0.05);
    synth
}

/// Runs `round` a few times to fill the caches, and then `count` times more.
fn assert_no_growth(what: &str, count: usize, mut round: impl FnMut()) {
    let idle_threads = threads("self").unwrap();
    let measure = || {
        // A closed window's thread and the driver's end a moment later. None may stay.
        let patience = Instant::now() + PATIENCE;
        while threads("self").unwrap() > idle_threads {
            assert!(Instant::now() < patience, "{what} leave threads behind");
            std::thread::sleep(Duration::from_millis(10));
        }
        malloc_trim(0);
        resident_bytes("self").unwrap()
    };
    (0..count.min(10)).for_each(|_| round());
    let before = measure();
    (0..count).for_each(|_| round());
    let after = measure();
    println!("figure: {what}: the bytes in use go from {before} to {after}");
    assert!(after < before + SLACK);
}

#[test]
#[ignore = "needs a display and the bundle; `cargo xtask test` provides them"]
fn editors_and_instances_come_and_go() {
    // glibc would keep freed memory in an arena for each window's thread, which is no leak.
    assert_eq!(mallopt(M_ARENA_MAX, 1), 1);
    let (connection, number) = x11rb::connect(None).unwrap();
    let root = connection.setup().roots[number].root;
    let screen = Screen(connection, root);
    let (windows, mut synth) = ([0, 1210].map(|x| screen.window(x)), playing());
    assert_no_growth("50 openings", 50, || screen.open_and_close(&mut synth, windows[0], 1));
    assert_no_growth("50 instances, twice", 2, || drop(Vec::from_iter((0..50).map(|_| playing()))));

    let mut other = playing();
    for (synth, window) in [&mut synth, &mut other].into_iter().zip(windows) {
        synth.open_editor(window, 1.0).unwrap();
        screen.play_until(synth, window, true);
    }
    drop(synth);
    screen.play_until(&mut other, windows[0], false);
    screen.play_until(&mut other, windows[1], true);
    other.close_editor();

    // The first size follows the screen's density, and the 125 % that this state remembers.
    let mut dense = playing();
    (0..2).for_each(|_| screen.open_and_close(&mut dense, windows[0], 2));
    assert!(other.load(include_bytes!("stored/v1/state.bin")));
    assert_eq!(other.open_editor(windows[1], 1.0).unwrap(), [1500, 975]);
}
