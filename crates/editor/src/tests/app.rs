//! The test fixture: an editor with its own processor, preset folder and mock desktop.

use crate::desktop::{ClipboardReader, Desktop, DialogResult, FileDialog};
use crate::{Editor, KeyClaim, SIZE, install};
use egui::accesskit::{Action, ActionData, ActionRequest};
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use octavolt_engine::Event as EngineEvent;
use octavolt_patch::{ParamId, Params};
use octavolt_runtime::{Gesture, Host, HostBlock, LoadKind, Message, Processor, SharedState, lock};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::task::Poll;

pub const RATE: f64 = 48_000.0;
/// The duration of a frame, in seconds.
const FRAME: f32 = 0.05;

/// A host that ignores all requests. The tests read the queued gestures and flags themselves.
struct NullHost;

impl Host for NullHost {
    fn request_main_thread(&self) {}
    fn request_flush(&self) {}
    fn request_process(&self) {}

    fn can_reach_main_thread(&self) -> bool {
        true
    }
}

#[derive(Default)]
pub struct MockDesktop {
    pub clipboard: Option<String>,
    /// If false, every dialog returns `None` at once, as on a system that has none.
    pub has_dialog: bool,
    pub dialog_title: String,
    pub dialog_result: Option<Option<PathBuf>>,
    pub keys: Option<KeyClaim>,
}

impl Desktop for Arc<Mutex<MockDesktop>> {
    fn open_dialog(&self, dialog: &FileDialog, _: Option<PathBuf>) -> DialogResult {
        lock(self).dialog_title.clone_from(&dialog.title);
        let system = self.clone();
        Box::pin(std::future::poll_fn(move |_| match &mut *lock(&system) {
            MockDesktop { has_dialog: false, .. } => Poll::Ready(None),
            MockDesktop { dialog_result, .. } => dialog_result.take().map_or(Poll::Pending, Poll::Ready),
        }))
    }

    fn copy(&self, text: String) {
        lock(self).clipboard = Some(text);
    }

    fn clipboard(&self) -> ClipboardReader {
        let text = lock(self).clipboard.clone();
        Box::new(|| text)
    }
}

pub struct TestApp {
    pub system: Arc<Mutex<MockDesktop>>,
    pub harness: Harness<'static, Editor>,
    pub shared: Arc<SharedState>,
    pub folder: tempfile::TempDir,
    processor: Processor,
}

pub fn id(name: &str) -> ParamId {
    ParamId::find(name).unwrap()
}

impl TestApp {
    pub fn new() -> Self {
        let (mut processor, folder) = (Processor::new(|| {}), tempfile::tempdir().unwrap());
        processor.activate(RATE as f32);
        let shared = processor.shared().clone();
        shared.host.connect(NullHost);
        shared.set_editor_visible(true);
        let editor = Editor::new(shared.clone(), Some(folder.path().into()));
        let builder = Harness::builder().with_size(SIZE).with_step_dt(FRAME).with_context_setup(install);
        let system = Arc::<Mutex<MockDesktop>>::default();
        let desktop = system.clone();
        let harness = builder.build_ui_state(
            move |ui, editor: &mut Editor| {
                // The harness has a margin, which the real window has not.
                ui.set_clip_rect(ui.ctx().content_rect());
                let keys = editor.show(ui, &desktop);
                lock(&desktop).keys = Some(keys);
            },
            editor,
        );
        Self { system, harness, shared, folder, processor }
    }

    pub fn values(&self) -> Params {
        self.shared.snapshot().values
    }

    /// Sets the values directly, bypassing the editor.
    pub fn set_values(&self, values: Params) {
        self.shared.load(LoadKind::Edit, |snapshot| snapshot.values = values);
    }

    /// Sets values from a list such as `"Volume=-6; Glide=0"`, bypassing the editor.
    pub fn automate(&mut self, settings: &str) {
        let mut values = self.values();
        for (name, text) in settings.split(';').filter_map(|pair| pair.split_once('=')) {
            values.set_text(name.trim(), text).unwrap();
        }
        self.set_values(values);
        self.wait(0.1);
    }

    /// Returns a parameter's stored value as text.
    pub fn text(&self, name: &str) -> String {
        id(name).spec().range.display(self.values().get(id(name)))
    }

    /// Returns a parameter's value as text, in the unit that the editor displays.
    pub fn shown(&self, name: &str) -> String {
        self.harness.state().session.display_range(id(name)).display(self.values().get(id(name)))
    }

    /// Returns the parameter of each gesture since the last call, and asserts that no gesture is left open.
    pub fn gestures(&mut self) -> Vec<&'static str> {
        self.wait(0.7);
        let (mut open, mut ended) = (BTreeSet::new(), Vec::new());
        while let Some((param, gesture)) = self.shared.take_gesture() {
            let name = param.name.as_str();
            match gesture {
                Gesture::Begin => assert!(open.insert(name), "{name} begins twice"),
                Gesture::Value(_) => assert!(open.contains(name), "{name} is set outside a gesture"),
                Gesture::End => {
                    assert!(open.remove(name), "{name} ends without a beginning");
                    ended.push(name);
                }
            }
        }
        assert!(open.is_empty());
        ended
    }

    pub fn wait(&mut self, seconds: f32) {
        (0..(seconds / FRAME).ceil() as usize).for_each(|_| self.step());
    }

    /// Runs one frame, and further frames until all background jobs have finished.
    pub fn step(&mut self) {
        self.harness.step();
        while self.harness.state().progress().is_some() {
            std::thread::sleep(std::time::Duration::from_millis(1));
            self.harness.step();
        }
    }

    /// Runs the engine as the audio thread does, and returns the left channel.
    pub fn play(&mut self, events: &[EngineEvent], samples: usize) -> Vec<f32> {
        let (mut left, mut right) = (vec![0.0; samples], vec![0.0; samples]);
        let read = |block: &mut HostBlock| events.iter().for_each(|&event| block.handle(0, Message::Play(event)));
        self.processor.process([&mut left, &mut right], read, &mut |_, _| {});
        left
    }

    /// Returns the events that the editor has sent to the audio thread since the last call.
    pub fn sent_events(&mut self) -> Vec<EngineEvent> {
        std::iter::from_fn(|| self.shared.take_editor_event()).collect()
    }

    pub fn has(&self, label: &str) -> bool {
        self.harness.query_all_by_label(label).next().is_some()
    }

    /// Returns the topmost widget with this label.
    #[track_caller]
    pub fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        let Some(node) = self.harness.query_all_by_label(label).next_back() else {
            panic!("nothing is labelled {label:?}")
        };
        node
    }

    #[track_caller]
    pub fn rect(&self, label: &str) -> Rect {
        self.node(label).rect()
    }

    /// Returns all the text that the last frame painted.
    pub fn galleys(&self) -> Vec<Arc<egui::Galley>> {
        fn collect(shape: &egui::Shape) -> Vec<Arc<egui::Galley>> {
            match shape {
                egui::Shape::Text(text) => vec![text.galley.clone()],
                egui::Shape::Vec(shapes) => shapes.iter().flat_map(collect).collect(),
                _ => Vec::new(),
            }
        }
        self.harness.output().shapes.iter().flat_map(|clipped| collect(&clipped.shape)).collect()
    }

    pub fn text_containing(&self, words: &str) -> Option<String> {
        self.galleys().iter().map(|galley| galley.text().to_owned()).find(|line| line.contains(words))
    }

    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.step();
    }

    pub fn hold(&mut self, modifiers: Modifiers) {
        self.send(Event::ModifiersChanged(modifiers));
    }

    pub fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.send(Event::PointerMoved(pos));
        self.send(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
    }

    pub fn click_at(&mut self, pos: Pos2, button: PointerButton) {
        self.button(pos, button, true);
        self.send(Event::PointerButton { pos, button, pressed: false, modifiers: Modifiers::NONE });
        self.wait(2.0 * FRAME);
    }

    /// Double-clicks, after a pause that separates it from earlier clicks.
    pub fn double_click(&mut self, pos: Pos2) {
        self.wait(1.0);
        self.send(Event::PointerMoved(pos));
        for pressed in [true, false, true, false] {
            self.send(Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.wait(0.1);
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.click_at(self.rect(label).center(), PointerButton::Primary);
    }

    /// Clicks each label in a list such as `"Browse; User"`.
    #[track_caller]
    pub fn click_each(&mut self, labels: &str) {
        for label in labels.split("; ") {
            self.click(label);
        }
    }

    #[track_caller]
    pub fn right_click(&mut self, label: &str) {
        self.click_at(self.rect(label).center(), PointerButton::Secondary);
    }

    #[track_caller]
    pub fn drag(&mut self, label: &str, by: Vec2) {
        let start = self.rect(label).center();
        self.button(start, PointerButton::Primary, true);
        (1..=4).for_each(|step| self.send(Event::PointerMoved(start + by * step as f32 / 4.0)));
        self.button(start + by, PointerButton::Primary, false);
    }

    pub fn key(&mut self, key: Key) {
        self.harness.key_press(key);
        self.wait(2.0 * FRAME);
    }

    pub fn type_text(&mut self, text: &str) {
        self.send(Event::Text(text.into()));
        self.wait(2.0 * FRAME);
    }

    /// Queues a key press or release.
    pub fn key_event(&mut self, key: Key, pressed: bool) {
        self.harness.event(Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE });
    }

    /// Sends a screen reader's action to the topmost widget with this label.
    #[track_caller]
    pub fn request(&mut self, label: &str, action: Action, data: Option<ActionData>) {
        let (target_node, target_tree) = self.node(label).accesskit_node().locate();
        self.send(Event::AccessKitActionRequest(ActionRequest { action, target_tree, target_node, data }));
        self.wait(2.0 * FRAME);
    }

    /// Returns the label of the focused control.
    pub fn focused(&self) -> String {
        let node = self.harness.query_all_by(|node| node.is_focused()).next_back();
        node.and_then(|node| node.accesskit_node().label()).unwrap_or_default()
    }

    /// Writes a file into the preset folder.
    pub fn write_file(&self, name: &str, text: &str) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    /// Clicks a button that opens the system's file dialog, and chooses `path` there.
    pub fn choose_file(&mut self, button: &str, path: &Path) {
        lock(&self.system).has_dialog = true;
        lock(&self.system).dialog_result = Some(Some(path.into()));
        self.click(button);
    }

    /// Replaces the text of a field.
    pub fn fill(&mut self, label: &str, text: &str) {
        self.click(label);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.type_text(text);
    }
}
