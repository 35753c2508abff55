//! The folder listing of the built-in file dialog.

use crate::theme;
use crate::widgets::list_row;
use egui::{Rect, ScrollArea, Ui, UiBuilder};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    /// Whether each entry is a file, and its name. Folders come first.
    pub entries: Vec<(bool, OsString)>,
    pub shortcuts: Vec<(String, PathBuf)>,
}

impl Folder {
    pub fn read(path: PathBuf, extensions: &[&str]) -> Self {
        let has_extension = |path: &Path| {
            path.extension().is_some_and(|ext| extensions.iter().any(|known| ext.eq_ignore_ascii_case(known)))
        };
        let paths = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let matching =
            paths.map(|path| (!path.is_dir(), path)).filter(|(is_file, path)| !is_file || has_extension(path));
        let mut entries =
            Vec::from_iter(matching.filter_map(|(is_file, path)| Some((is_file, path.file_name()?.to_owned()))));
        entries.retain(|(_, name)| !name.as_encoded_bytes().starts_with(b"."));
        entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_ascii_lowercase()));
        Self { path, entries, shortcuts: shortcuts() }
    }

    /// Shows the listing. Returns the path of the entry that was clicked.
    pub fn show(&self, ui: &mut Ui, rect: Rect) -> Option<PathBuf> {
        let mut chosen = None;
        ui.scope_builder(UiBuilder::new().max_rect(rect.shrink(4.0)), |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = ScrollArea::vertical().id_salt(&self.path).auto_shrink(false);
            area.show_rows(ui, theme::BUTTON_HEIGHT, self.entries.len(), |ui, rows| {
                for (is_file, name) in &self.entries[rows] {
                    let label = format!("{}{}", name.display(), if *is_file { "" } else { " /" });
                    if list_row(ui, rect.width() - 20.0, &label, false).clicked() {
                        chosen = Some(self.path.join(name));
                    }
                }
            });
        });
        chosen
    }
}

/// Returns the standard user folders, and on Windows the drives.
fn shortcuts() -> Vec<(String, PathBuf)> {
    let standard = [("Home", dirs::home_dir()), ("Music", dirs::audio_dir()), ("Downloads", dirs::download_dir())];
    let drives = ('C'..='H')
        .filter(|_| cfg!(windows))
        .map(|letter| (format!("{letter}:"), PathBuf::from(format!("{letter}:\\"))));
    standard
        .into_iter()
        .filter_map(|(name, path)| Some((name.to_owned(), path?)))
        .chain(drives.filter(|drive| drive.1.is_dir()))
        .collect()
}
