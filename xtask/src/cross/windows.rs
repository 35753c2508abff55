//! Builds the Windows archive, and tests it under Wine.

use crate::platform::{Platform, WINDOWS};
use crate::project::{BUNDLES, Project};
use crate::shell::{command, remove, run, text_output};
use crate::{dist, setup};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

/// A folder name with spaces, and with letters that no single Windows code page covers.
const PRESET_FOLDER: &str = "Klänge и 音色";
/// Xvfb's options for a screen that fits the editor at 150 %.
const SCREEN: &str = "-screen 0 2000x1300x24";

/// A Wine prefix that is private to the project.
struct Wine {
    prefix: PathBuf,
}

impl Wine {
    fn set_up(prefix: PathBuf) -> Result<Self> {
        setup::system_packages(&format!("wine wine64 {}", setup::VIRTUAL_DISPLAY))?;
        let wine = Self { prefix };
        wine.run(&mut command("wineboot --init"), SCREEN)?;
        let library = wine.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            run(command("x86_64-w64-mingw32-gcc -shared xtask/src/cross/random.c -o").arg(library))?;
        }
        Ok(wine)
    }

    /// Runs a command on a virtual screen with the Xvfb options `screen`, and waits until Wine has exited.
    fn run(&self, inner: &mut Command, screen: &str) -> Result<()> {
        let mut outer = command("xvfb-run --auto-servernum --server-args");
        outer.arg(format!("{screen} -noreset"));
        outer.args(["sh", "-c", "\"$@\"; status=$?; wineserver --wait; exit $status", "sh"]);
        outer.arg(inner.get_program()).args(inner.get_args());
        outer.envs(inner.get_envs().filter_map(|(name, value)| Some((name, value?))));
        // Disable Mono (mscoree) and Gecko (mshtml), which Wine would otherwise offer to download.
        outer.envs([("WINEDLLOVERRIDES", "mscoree,mshtml="), ("WINEDEBUG", "-all"), ("LC_ALL", "C.UTF-8")]);
        run(outer.env("WINEPREFIX", &self.prefix))
    }

    fn set_scale(&self, scale: f64) -> Result<()> {
        let mut change = command("wine reg add");
        change.arg(r"HKCU\Control Panel\Desktop").args(["/v", "LogPixels", "/t", "REG_DWORD", "/f", "/d"]);
        self.run(change.arg((96.0 * scale).to_string()), SCREEN)
    }
}

/// Converts a path to Wine's form, in which drive Z: is the root of the file system.
fn wine_path(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}

/// Fails if a binary imports one of MinGW's libraries. Wine might find those where Windows would not.
fn check_imports(binary: &Path) -> Result<()> {
    let headers = text_output(command("x86_64-w64-mingw32-objdump -p").arg(binary))?;
    let imports: Vec<&str> = headers.lines().filter_map(|line| line.trim().strip_prefix("DLL Name: ")).collect();
    let has_only_system_imports = !imports.is_empty() && !imports.iter().any(|name| name.starts_with("lib"));
    ensure!(has_only_system_imports, "{} needs {imports:?}", binary.display());
    Ok(())
}

pub fn test(project: &Project) -> Result<()> {
    let (windows, archive) = (Platform::prepare(WINDOWS)?, dist::pack(project, Some(WINDOWS))?);
    let (clap, program) = (archive.join(BUNDLES[0]), archive.join("octavolt.exe"));
    check_imports(&clap).and_then(|()| check_imports(&program))?;
    run(windows.cargo("clippy --workspace --all-targets").args(["--", "-D", "warnings"]))?;

    let folder = project.target("cross/windows");
    let presets = folder.join(PRESET_FOLDER);
    remove(&presets)?;
    std::fs::create_dir_all(&folder)?;
    let wine = Wine::set_up(folder.join("prefix"))?;
    let tests = |program_name: &str, filters: &str| {
        let mut cargo = windows.cargo(&format!("test --release --test {program_name}"));
        cargo.arg("--").args(filters.split(' ')).env(windows.config_variable("RUNNER"), "wine");
        let paths = [("CLAP", &clap), ("COMMAND", &program), ("PRESETS", &presets), ("PICTURES", &folder)];
        cargo.envs(paths.map(|(name, path)| (format!("OCTAVOLT_{name}"), wine_path(path))));
        cargo
    };
    wine.run(
        &mut tests(
            "product",
            "released:: determinism:: hosts:: host_parameters:: vst3_events:: vst3_wrapper:: browsing:: programs:: command::",
        ),
        SCREEN,
    )?;

    let workaround = folder.join("child_window.so");
    run(command("cc -shared -fPIC -Wall -Werror xtask/src/cross/child_window.c -o").arg(&workaround))?;
    let editor = |filters: &str| {
        let mut cargo = tests("windows", &format!("--ignored --test-threads=1 {filters}"));
        cargo.env("LD_PRELOAD", &workaround);
        cargo
    };
    for (scale, filters) in [(1.5, "the_editor"), (1.0, "the_editor a_preset")] {
        wine.set_scale(scale)?;
        wine.run(editor(filters).env("OCTAVOLT_DENSITY", scale.to_string()), SCREEN)?;
    }
    // Simulate the outdated OpenGL that Windows has without a graphics driver.
    wine.run(editor("without_opengl").env("MESA_GL_VERSION_OVERRIDE", "1.4"), SCREEN)?;
    wine.run(&mut editor("without_opengl"), &format!("{SCREEN} -extension GLX"))?;
    println!("The editor's pictures are in {}", folder.display());
    Ok(())
}
