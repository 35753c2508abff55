//! The desktop services that the editor needs from its window: the file dialog and the clipboard.

use std::path::PathBuf;
use std::pin::Pin;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DialogKind {
    Open,
    /// Holds the file name to suggest.
    Save(&'static str),
    Folder,
}

pub struct FileDialog {
    pub title: String,
    pub kind: DialogKind,
    /// The file type's name, for the user to read.
    pub file_type: &'static str,
    /// The file type's extensions, in lower case.
    pub extensions: &'static [&'static str],
}

/// Resolves to the chosen path, or to `None` if the user cancels or the system has no file dialog.
pub type DialogResult = Pin<Box<dyn Future<Output = Option<PathBuf>> + Send>>;
/// Reads the clipboard. It runs off the UI thread, because the program that owns the clipboard can block it.
pub type ClipboardReader = Box<dyn FnOnce() -> Option<String> + Send>;

pub trait Desktop {
    /// Opens the system's file dialog in the folder `start`, without blocking.
    fn open_dialog(&self, dialog: &FileDialog, start: Option<PathBuf>) -> DialogResult;
    fn copy(&self, text: String);
    fn clipboard(&self) -> ClipboardReader;
}
