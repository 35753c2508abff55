//! `cargo bench -p octavolt-editor` times the editor's frames, and scanning and browsing a large preset folder.

use egui::{Context, Event, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect, pos2, vec2};
use octavolt_dsp::osc::WaveSource;
use octavolt_dsp::simd::InstructionSet;
use octavolt_editor::Editor;
use octavolt_editor::desktop::{ClipboardReader, Desktop, DialogResult, FileDialog};
use octavolt_engine::Engine;
use octavolt_files::library::Library;
use octavolt_patch::{Params, StoredWave, preset};
use octavolt_runtime::{Processor, SharedState};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

const PRESETS: usize = 10_000;
const WITH_WAVETABLES: usize = 100;
const BROWSE: Pos2 = pos2(508.0, 24.0);
const SEARCH: Pos2 = pos2(300.0, 91.0);
const TABS: [(&str, f32); 5] =
    [("Voice", 48.0), ("Effects", 134.0), ("Matrix", 220.0), ("Arpeggiator", 306.0), ("Setup", 392.0)];
const LIST: Pos2 = pos2(600.0, 200.0);

/// A patch that is costly to draw, with three wavetables, two filters, the arpeggiator and four effects.
const BUSY: &str = "Osc # Model=Wavetable; Osc # Level=60; Osc # Unison=7; Filter Model=Transistor; Filter Cutoff=900;
    Filter 2 Model=Comb; Filter 2 Cutoff=300; Arp=On; Distortion Mix=30; Phaser Mix=30; Delay Mix=30; Reverb Mix=30";
/// The destinations that the 32 routes of that patch modulate.
const DESTINATIONS: [&str; 8] = [
    "Osc 1 Shape",
    "Osc 2 Shape",
    "Osc 3 Shape",
    "Osc 1 Detune",
    "Filter Cutoff",
    "Filter 2 Cutoff",
    "Filter Resonance",
    "Distortion Drive",
];

struct NoDesktop;

impl Desktop for NoDesktop {
    fn open_dialog(&self, _: &FileDialog, _: Option<PathBuf>) -> DialogResult {
        Box::pin(async { None })
    }

    fn copy(&self, _: String) {}

    fn clipboard(&self) -> ClipboardReader {
        Box::new(|| None)
    }
}

/// Fills `folder` with copies of the factory presets, some of them with a wavetable of the maximum length.
fn fill(folder: &Path) {
    let patches = Vec::from_iter(Library::scan(None).entries.iter().map(|entry| entry.load().unwrap()));
    let samples = Vec::from_iter((0..256 * 2048).map(|n| (f64::from(n) / 50.0).sin()));
    let table =
        StoredWave::new("table".into(), 48_000, [0, 2048], &samples, &[]).prepare(WaveSource::Wavetable).unwrap();
    for (n, mut patch) in patches.iter().cloned().cycle().take(PRESETS).enumerate() {
        patch.metadata.name += &format!(" {n}");
        if n < WITH_WAVETABLES {
            patch.set_wave(0, WaveSource::Wavetable, table.clone(), None);
        }
        std::fs::write(folder.join(format!("{n}.toml")), preset::to_text(&patch)).unwrap();
    }
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    1e3 * start.elapsed().as_secs_f64()
}

struct Window {
    context: Context,
    editor: Editor,
}

impl Window {
    fn open(shared: Arc<SharedState>, values: Params, folder: Option<PathBuf>) -> Self {
        shared.load(octavolt_runtime::LoadKind::State, |snapshot| snapshot.values = values);
        shared.set_editor_visible(true);
        let window = Self { context: Context::default(), editor: Editor::new(shared, folder) };
        octavolt_editor::install(&window.context);
        window
    }

    /// Runs one frame. Returns its time in milliseconds, including tessellation but not the GPU's work.
    fn frame(&mut self, events: Vec<Event>) -> f64 {
        let input = RawInput {
            events,
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, octavolt_editor::SIZE)),
            ..RawInput::default()
        };
        milliseconds(|| {
            let mut output = self.context.run_ui(input, |ui| _ = self.editor.show(ui, &NoDesktop));
            output.textures_delta.clear();
            self.context.tessellate(std::mem::take(&mut output.shapes), 1.0);
        })
    }

    fn click(&mut self, pos: Pos2) {
        self.frame(vec![Event::PointerMoved(pos)]);
        for pressed in [true, false] {
            self.frame(vec![Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            }]);
        }
        while self.editor.progress().is_some() {
            self.frame(Vec::new());
        }
        self.frame(Vec::new());
    }

    fn slowest(&mut self, events: impl Iterator<Item = Event>) -> f64 {
        events.map(|event| self.frame(vec![event])).fold(0.0, f64::max)
    }
}

fn busy_patch() -> Params {
    let route = |n: usize| {
        let (source, destination) = (n % 3 + 1, DESTINATIONS[n % DESTINATIONS.len()]);
        format!("Matrix {n} Source=LFO {source}; Matrix {n} Amount=8; Matrix {n} Destination={destination}")
    };
    let settings = ["1", "2", "3"].map(|n| BUSY.replace('#', n)).into_iter().chain((1..=32).map(route));
    let mut values = Params::default();
    for (name, text) in Vec::from_iter(settings).join(";").split(';').filter_map(|pair| pair.split_once('=')) {
        values.set_text(name.trim(), text).unwrap();
    }
    values
}

/// Times each page at 60 frames a second while the busy patch plays. Prints the best and the worst run's median.
fn time_pages() {
    const ROUNDS: usize = 10;
    const FRAMES: usize = 120;
    const SAMPLES: usize = 800;
    let (shared, values) = (Processor::new(|| {}).shared().clone(), busy_patch());
    let mut engine = Box::new(Engine::new(48_000.0, InstructionSet::best()));
    engine.part.load(&values, &Default::default());
    [48, 55, 60, 64].into_iter().for_each(|key| engine.handle(octavolt_engine::Event::note_on(0, key, 100)));
    let mut window = Window::open(shared.clone(), values, None);
    let tabs = TABS.map(|(name, x)| (name, pos2(x, 59.0)));
    let mut pages = Vec::from_iter(tabs.into_iter().chain([("Browser", BROWSE)]).map(|page| (page, Vec::new())));
    for _ in 0..ROUNDS {
        for ((_, button), runs) in &mut pages {
            window.click(*button);
            let frame = |_| {
                let (mut left, mut right) = ([0.0; SAMPLES], [0.0; SAMPLES]);
                engine.process(&mut left, &mut right);
                shared.monitor.report(&left, &right, &engine.part.display_status());
                window.frame(Vec::new())
            };
            runs.push(sorted((0..FRAMES).map(frame))[FRAMES / 2]);
        }
    }
    for ((page, _), runs) in pages {
        let runs = sorted(runs.into_iter());
        println!("{page} with everything moving: {:.2} ms, and {:.2} ms in the slowest run", runs[0], runs[ROUNDS - 1]);
    }
}

fn sorted(times: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut times = Vec::from_iter(times);
    times.sort_by(f64::total_cmp);
    times
}

fn main() {
    time_pages();
    let folder = tempfile::tempdir().unwrap();
    fill(folder.path());
    for case in ["First listing", "Listing again"] {
        let time = milliseconds(|| assert!(Library::scan(Some(folder.path().into())).entries.len() > PRESETS));
        println!("{case}: {time:.0} ms");
    }

    let mut window =
        Window::open(Processor::new(|| {}).shared().clone(), Params::default(), Some(folder.path().into()));
    window.click(BROWSE);
    window.frame(vec![Event::PointerMoved(LIST)]);
    let wheel = Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, -150.0),
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Unknown,
        modifiers: Modifiers::NONE,
    };
    println!("Slowest frame while scrolling: {:.1} ms", window.slowest(std::iter::repeat_n(wheel, 200)));
    window.click(SEARCH);
    assert!(window.context.text_edit_focused(), "the browser is not open");
    let letters = "a warm brass 12".chars().map(|letter| Event::Text(letter.into()));
    println!("Slowest frame while searching: {:.1} ms", window.slowest(letters));
}
