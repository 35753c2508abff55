//! Tests the editor where OpenGL is unusable. The graphics libraries read their settings only once, so each case runs
//! in a process of its own.
#![cfg(target_os = "linux")]

#[expect(dead_code, reason = "nothing is drawn that could be looked at")]
mod screen;

use octavolt_host::measure::rms;
use octavolt_host::{ClapInstance, Plugin, Renderer, Vst3Instance, on};
use std::process::Command;

const WINDOW: &str = "OCTAVOLT_TEST_WINDOW";

fn assert_opening_fails_and_audio_continues(window: u32) {
    let bundle = std::env::var_os("OCTAVOLT_CLAP").expect("OCTAVOLT_CLAP names the bundle");
    let mut clap = ClapInstance::open(bundle.as_ref(), 48_000.0).unwrap();
    let mut vst3 = Vst3Instance::open(bundle.as_ref(), 48_000.0).unwrap();
    for _ in 0..2 {
        assert!(clap.open_editor(window, 1.0).is_err() && vst3.open_editor(window, 1.0).is_err());
        assert!(rms(&clap.render(&[on(0.0, 60)], 0.1).left) > 0.01);
        assert!(rms(&vst3.render(&[on(0.0, 60)], 0.1).left) > 0.01);
    }
}

#[test]
#[ignore = "needs a display and the bundle; `cargo xtask test` provides them"]
fn without_opengl_opening_fails_and_audio_continues() {
    if let Ok(window) = std::env::var(WINDOW) {
        return assert_opening_fails_and_audio_continues(window.parse().unwrap());
    }
    let (screen, empty) = (screen::Screen::connect(), tempfile::tempdir().unwrap());
    let nowhere = empty.path().to_str().unwrap();
    // These empty files shadow the real libraries. The last one also breaks a library that is opened by its path.
    let libraries = tempfile::tempdir().unwrap();
    for name in ["libGL.so.1", "libGL.so", "libEGL.so.1", "libEGL.so", "libGLdispatch.so.0"] {
        std::fs::write(libraries.path().join(name), "").unwrap();
    }
    let cases: [(&str, &[(&str, &str)]); 5] = [
        ("no display", &[("DISPLAY", "")]),
        ("no library", &[("LD_LIBRARY_PATH", libraries.path().to_str().unwrap())]),
        ("no driver", &[("LIBGL_DRIVERS_PATH", nowhere)]),
        ("OpenGL 1.4", &[("MESA_GL_VERSION_OVERRIDE", "1.4")]),
        ("no shaders that compile", &[("MESA_GL_VERSION_OVERRIDE", "3.3"), ("MESA_GLSL_VERSION_OVERRIDE", "100")]),
    ];
    for (case, settings) in cases {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.arg("--ignored").envs(settings.iter().copied()).env(WINDOW, screen.window(0).to_string());
        let output = command.output().unwrap();
        let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success() && report.contains("1 passed"), "{case}: {report}");
    }
}
