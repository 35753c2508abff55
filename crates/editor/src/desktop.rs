//! What the editor asks of the system around it.

use std::path::PathBuf;
use std::pin::Pin;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    /// With the name to suggest.
    Save(&'static str),
    Folder,
}

pub struct Question {
    pub title: String,
    pub purpose: Purpose,
    /// The files' kind in words, and their extensions in lower case.
    pub kinds: &'static str,
    pub extensions: &'static [&'static str],
}

/// It is `None` if the dialog has been cancelled, and also if there has been none.
pub type Answer = Pin<Box<dyn Future<Output = Option<PathBuf>> + Send>>;
/// Reading the clipboard may take as long as another program likes.
pub type ClipboardReader = Box<dyn FnOnce() -> Option<String> + Send>;

pub trait Desktop {
    /// Opens the system's file dialog, and returns at once.
    fn ask(&self, question: &Question, start: Option<PathBuf>) -> Answer;
    fn copy(&self, text: String);
    fn clipboard(&self) -> ClipboardReader;
}
