//! Octavolt's editor, built on egui. It reaches the host and the audio thread only through [`SharedState`].

pub mod desktop;
mod displays;
mod drawn_shape;
mod focus;
mod fonts;
mod inactive;
mod jobs;
mod layout;
mod mac;
mod mutation;
mod panel_id;
mod panels;
mod preferences;
mod randomiser;
mod routing;
mod session;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;

pub use focus::KeyClaim;
pub use theme::SIZE;

use desktop::Desktop;
use displays::{meter::Meter, scope::Scope, spectrum::Spectrum, waves::WaveformDisplays};
use egui::{Pos2, Rect, Ui};
use focus::Focus;
use layout::RectCut;
use octavolt_files::library::Defaults;
use octavolt_runtime::SharedState;
use panels::modulators::{self, Modulators};
use panels::picker::{FilePicker, FilePurpose, PickerRequest};
use panels::save::{SaveDialog, SaveJobs, SaveResult};
use panels::{browser::Browser, dialog, header, pages::Pages, tools::Tools};
use preferences::Preferences;
use session::Session;
use std::path::PathBuf;
use std::sync::Arc;
use theme::GAP;
use widgets::{ComputerKeys, InlineEdit, Keyboard, View};

/// The editor's state. It holds no egui context, so it survives, with its undo history, while the window is closed.
pub struct Editor {
    session: Session,
    inline_edit: Option<InlineEdit>,
    browser: Browser,
    picker: FilePicker,
    save_dialog: Option<SaveDialog>,
    save_jobs: SaveJobs,
    pages: Pages,
    modulators: Modulators,
    waves: WaveformDisplays,
    scope: Scope,
    spectrum: Spectrum,
    meter: Meter,
    keyboard: Keyboard,
    computer_keys: ComputerKeys,
    tools: Tools,
    preferences: Preferences,
    focus: Focus,
}

/// Sets up the egui context of a new window.
pub fn install(context: &egui::Context) {
    theme::install(context);
    context.add_plugin(mac::MacInput::default());
}

impl Editor {
    /// Creates an editor. `folder` is the user's preset folder.
    pub fn new(shared: Arc<SharedState>, folder: Option<PathBuf>) -> Self {
        let session = Session::new(shared);
        Self {
            preferences: Preferences::new(folder.as_deref().map(Defaults::in_folder_of)),
            browser: Browser::new(folder, &session),
            session,
            inline_edit: None,
            picker: FilePicker::default(),
            save_dialog: None,
            save_jobs: SaveJobs::default(),
            pages: Pages::default(),
            modulators: Modulators::default(),
            waves: WaveformDisplays::new(),
            scope: Scope::new(),
            spectrum: Spectrum::new(),
            meter: Meter::new(),
            keyboard: Keyboard::default(),
            computer_keys: ComputerKeys::new(),
            tools: Tools::new(),
            focus: Focus::default(),
        }
    }

    /// Ends every gesture, note and pending load. The plugin calls this when the window closes.
    pub fn close(&mut self) {
        let shared = self.session.shared.clone();
        self.session.end_gestures();
        self.keyboard.release(&shared);
        self.browser.end_audition(&shared);
        self.browser.cancel();
        self.picker.close();
        self.tools.cancel();
        self.computer_keys.release(&shared);
        self.session.armed_source = None;
        self.focus = Focus::default();
        shared.midi.learn(None);
        self.inline_edit = None;
    }

    /// Draws one frame. Returns the keys to capture until the next frame.
    pub fn show(&mut self, ui: &mut Ui, desktop: &dyn Desktop) -> KeyClaim {
        let (context, shared) = (ui.ctx().clone(), self.session.shared.clone());
        self.session.begin_frame(ui.input(|input| input.time), ui.input(|input| input.pointer.any_pressed()));
        self.focus.begin_frame(&context);
        let has_keyboard = !focus::is_captured(&context);
        if let Some(message) = self.computer_keys.play(ui, &shared, has_keyboard) {
            self.session.show_toast(message);
        }
        self.browser.update_audition(ui, &shared);
        ui.painter().rect_filled(ui.clip_rect(), 0.0, theme::BACKGROUND);
        if let Some(request) = self.show_panels(ui) {
            self.picker.handle_request(request, ui, &self.session, desktop);
        }

        match self.picker.show(&context, &mut self.session) {
            Some((FilePurpose::Import, folder)) => self.browser.import(&self.session, folder),
            Some((_, folder)) => self.browser.export(&self.session, folder),
            None => {}
        }
        self.show_save_dialog(&context);
        self.browser.show_dialog(&context, &self.session);
        self.tools.update(ui, &mut self.session, &mut self.browser, desktop, has_keyboard);
        self.browser.poll_jobs(ui, &mut self.session);
        self.preferences.poll_jobs(&mut self.session, &mut self.computer_keys.layout);
        self.show_toast(&context);
        dialog::notice(&context, &shared);
        if let Some(progress) = self.progress() {
            dialog::progress(&context, &progress);
            context.request_repaint_after_secs(0.02);
        }
        if self.session.end_frame(ui.input(|input| input.pointer.any_down())) {
            context.request_repaint_after_secs(0.05);
        }
        self.focus.end_frame(&context);
        let needs_control_keys = self.browser.is_open || self.session.armed_source.is_some();
        self.focus.key_claim(&context, self.computer_keys.letters(), needs_control_keys)
    }

    fn show_toast(&mut self, context: &egui::Context) {
        self.session.armed_source.take_if(|_| context.input(|input| input.key_pressed(egui::Key::Escape)));
        if let Some(source) = self.session.armed_source {
            dialog::toast(context, &format!("Choose a knob for {}. Esc cancels.", self.session.source_name(source)));
        } else if let Some((message, seconds_left)) = self.session.toast() {
            dialog::toast(context, message);
            context.request_repaint_after_secs(seconds_left as f32);
        }
    }

    /// Returns the progress of a job that the user is waiting for, or else of any running job.
    pub fn progress(&self) -> Option<jobs::Progress<'_>> {
        let others =
            [self.picker.progress(), self.save_jobs.progress(), self.tools.progress(), self.preferences.progress()];
        self.browser.progress().chain(others.into_iter().flatten()).min_by_key(|progress| progress.label.is_empty())
    }

    fn show_save_dialog(&mut self, context: &egui::Context) {
        match self.save_jobs.take().and_then(|saved| self.session.ok_or_notify(saved)) {
            Some(SaveResult::Done(patch)) => {
                // If the dialog is already closed, the user may have edited the patch since, so leave it alone.
                self.save_dialog.take().into_iter().for_each(|_| self.session.load((*patch).clone()));
                self.browser.scan(&self.session);
            }
            Some(SaveResult::NameIsTaken(name)) => {
                self.save_dialog.iter_mut().for_each(|save| save.name_conflict = Some(name.clone()))
            }
            None => {}
        }
        let library = self.browser.library();
        self.save_dialog.take_if(|save| !save.show(context, &self.session, &mut self.save_jobs, library));
    }

    /// Draws the panels. Returns a [`PickerRequest`] if a panel needs the file picker.
    fn show_panels(&mut self, ui: &mut Ui) -> Option<PickerRequest> {
        let (inactive, shared) = (inactive::inactive_controls(&self.session), self.session.shared.clone());
        let (session, inline_edit) = (&mut self.session, &mut self.inline_edit);
        let view = &mut View { ui, session, inactive: &inactive, inline_edit, is_navigating: self.focus.is_navigating };
        let mut rect = Rect::from_min_size(Pos2::ZERO, SIZE).shrink2(egui::vec2(8.0, GAP));
        if header::show(view, &mut self.browser, &mut self.meter, &mut self.preferences, rect.cut_top(36.0)) {
            self.save_dialog = Some(SaveDialog::new(&view.session.metadata, self.browser.library()));
        }

        let mut page = rect.cut_top(452.0);
        let [scope, spectrum] = page.cut_right(250.0).rows(GAP);
        let mut tabs = page.cut_top(22.0);
        self.browser.is_open &= !self.pages.tabs(view, &mut tabs, self.browser.is_open);
        self.tools.show(view, &mut self.browser, tabs);
        let layout = &mut self.computer_keys.layout;
        let request = match self.browser.is_open {
            true => self.browser.show(view.ui, view.session, page).map(PickerRequest::File),
            false => self.pages.show(view, &mut self.waves, &mut self.preferences, layout, page),
        };
        self.scope.show(view.ui, &shared.monitor, scope);
        self.spectrum.show(view.ui, &shared.monitor, spectrum);
        modulators::chips(view, rect.cut_top(20.0));
        self.modulators.show(view, &self.waves, rect.cut_top(176.0));
        let keyboard = rect.with_max_x(SIZE.x - preferences::GRIP_SIZE - 2.0);
        self.keyboard.show(view.ui, view.session, &self.computer_keys, keyboard);
        self.preferences.show_grip(view.ui, &shared);
        view.show_inline_edit();
        request
    }
}
