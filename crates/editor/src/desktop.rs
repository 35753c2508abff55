//! What the editor asks of the system around it.

use std::path::PathBuf;
use std::pin::Pin;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DialogKind {
    Open,
    /// With the name to suggest.
    Save(&'static str),
    Folder,
}

pub struct FileDialog {
    pub title: String,
    pub kind: DialogKind,
    /// The files' kind in words, and their extensions in lower case.
    pub file_type: &'static str,
    pub extensions: &'static [&'static str],
}

/// It is `None` if the dialog has been cancelled, and also if there has been none.
pub type DialogResult = Pin<Box<dyn Future<Output = Option<PathBuf>> + Send>>;
/// Reading the clipboard may take as long as another program likes.
pub type ClipboardReader = Box<dyn FnOnce() -> Option<String> + Send>;

pub trait Desktop {
    /// Opens the system's file dialog, and returns at once.
    fn open_dialog(&self, question: &FileDialog, start: Option<PathBuf>) -> DialogResult;
    fn copy(&self, text: String);
    fn clipboard(&self) -> ClipboardReader;
}
