//! Gives the editor the operating system's file dialog, clipboard and keyboard.

use copypasta::{ClipboardContext, ClipboardProvider};
use nice_plug_egui::baseview::WindowContext;
use nice_plug_egui::{Key, KeyCapture};
use octavolt_editor::KeyClaim;
use octavolt_editor::desktop::{ClipboardReader, Desktop, DialogKind, DialogResult, FileDialog};
use octavolt_runtime::lock;
use rfd::{AsyncFileDialog, FileHandle};
use std::path::PathBuf;
use std::sync::Mutex;

const CONTROL_KEYS: &str =
    "ArrowUp ArrowDown ArrowLeft ArrowRight Enter Escape Home End PageUp PageDown Delete Backspace";

/// The text last copied. X11 loses it when its window closes, and many hosts show one plugin window at a time.
static LAST_COPY: Mutex<Option<String>> = Mutex::new(None);

pub struct SystemDesktop<'a> {
    pub window: &'a WindowContext,
    pub context: egui::Context,
}

/// Returns whether rfd would block the frame with its dialog, as in a macOS host that runs its own event loop.
fn would_block() -> bool {
    #[cfg(target_os = "macos")]
    return objc2::MainThreadMarker::new()
        .is_none_or(|main| !objc2_app_kit::NSApplication::sharedApplication(main).isRunning());
    #[cfg(not(target_os = "macos"))]
    false
}

fn path_from(choice: impl Future<Output = Option<FileHandle>> + Send + 'static) -> DialogResult {
    Box::pin(async { choice.await.map(PathBuf::from) })
}

impl Desktop for SystemDesktop<'_> {
    fn open_dialog(&self, request: &FileDialog, start: Option<PathBuf>) -> DialogResult {
        if std::env::var_os("OCTAVOLT_BUILT_IN_DIALOG").is_some() || would_block() {
            return Box::pin(async { None });
        }
        let mut dialog = AsyncFileDialog::new().set_title(&request.title).set_parent(self.window);
        if let Some(folder) = start {
            dialog = dialog.set_directory(folder);
        }
        if !request.extensions.is_empty() {
            // The filters of Linux's dialogs are case-sensitive.
            let capitals =
                request.extensions.iter().filter(|_| cfg!(target_os = "linux")).map(|ext| ext.to_uppercase());
            let extensions = Vec::from_iter(request.extensions.iter().map(|&ext| ext.to_owned()).chain(capitals));
            dialog = dialog.add_filter(request.file_type, &extensions);
        }
        match request.kind {
            DialogKind::Open => path_from(dialog.pick_file()),
            DialogKind::Save(name) => path_from(dialog.set_file_name(name).save_file()),
            DialogKind::Folder => path_from(dialog.pick_folder()),
        }
    }

    fn copy(&self, text: String) {
        *lock(&LAST_COPY) = cfg!(target_os = "linux").then(|| text.clone());
        self.context.copy_text(text);
    }

    fn clipboard(&self) -> ClipboardReader {
        Box::new(|| {
            let text = ClipboardContext::new().and_then(|mut clipboard| clipboard.get_contents());
            text.ok().filter(|text| !text.is_empty()).or_else(|| lock(&LAST_COPY).clone())
        })
    }
}

pub fn key_capture(claim: &KeyClaim) -> KeyCapture {
    let KeyClaim::Some { characters, has_control_keys } = claim else { return KeyCapture::CaptureAll };
    let names = CONTROL_KEYS.split(' ').filter(|_| *has_control_keys).chain(["Tab"]);
    let characters = characters.chars().map(|character| Key::Character(character.into()));
    KeyCapture::CaptureKeys(names.flat_map(str::parse).chain(characters).collect())
}
