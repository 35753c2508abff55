//! The editor. It knows the host and the audio thread only through the runtime's [`SharedState`].

pub mod desktop;
mod displays;
mod drawing;
mod errands;
mod focus;
mod fonts;
mod layout;
mod mac;
mod mutation;
mod panels;
mod parts;
mod preferences;
mod randomiser;
mod relevance;
mod routing;
mod session;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;

pub use focus::KeyClaim;
pub use theme::SIZE;

use desktop::Desktop;
use displays::{meter::Meter, scope::Scope, spectrum::Spectrum, waves::Waves};
use egui::{Pos2, Rect, Ui};
use focus::Focus;
use layout::Cut;
use octavolt_files::library::Defaults;
use octavolt_runtime::SharedState;
use panels::modulators::{self, Modulators};
use panels::picker::{Picker, Request, Wanted};
use panels::save::{SaveDialog, Saved, Saving};
use panels::{browser::Browser, dialog, header, pages::Pages, tools::Tools};
use preferences::Preferences;
use session::Session;
use std::path::PathBuf;
use std::sync::Arc;
use theme::GAP;
use widgets::{ComputerKeys, Keyboard, Typing, View};

/// It holds nothing of egui's context, so it lives on, with its history, while the window is closed.
pub struct Editor {
    session: Session,
    typing: Option<Typing>,
    browser: Browser,
    picker: Picker,
    save: Option<SaveDialog>,
    saving: Saving,
    pages: Pages,
    modulators: Modulators,
    waves: Waves,
    scope: Scope,
    spectrum: Spectrum,
    meter: Meter,
    keyboard: Keyboard,
    letters: ComputerKeys,
    tools: Tools,
    preferences: Preferences,
    focus: Focus,
}

/// Sets up a new window's context.
pub fn install(context: &egui::Context) {
    theme::install(context);
    context.add_plugin(mac::MacInput::default());
}

impl Editor {
    /// `folder` has the user's presets.
    pub fn new(shared: Arc<SharedState>, folder: Option<PathBuf>) -> Self {
        let session = Session::new(shared);
        Self {
            preferences: Preferences::new(folder.as_deref().map(Defaults::in_folder_of)),
            browser: Browser::new(folder, &session),
            session,
            typing: None,
            picker: Picker::default(),
            save: None,
            saving: Saving::default(),
            pages: Pages::default(),
            modulators: Modulators::default(),
            waves: Waves::new(),
            scope: Scope::new(),
            spectrum: Spectrum::new(),
            meter: Meter::new(),
            keyboard: Keyboard::default(),
            letters: ComputerKeys::new(),
            tools: Tools::new(),
            focus: Focus::default(),
        }
    }

    /// Ends whatever the mouse was doing when the window closed.
    pub fn close(&mut self) {
        let shared = self.session.shared.clone();
        self.session.close_gestures();
        self.keyboard.release(&shared);
        self.browser.end_audition(&shared);
        self.browser.cancel();
        self.picker.close();
        self.tools.cancel();
        self.letters.release(&shared);
        self.session.armed = None;
        self.focus = Focus::default();
        shared.midi.learn(None);
        self.typing = None;
    }

    /// Returns the keys that it wants until the next frame.
    pub fn show(&mut self, ui: &mut Ui, desktop: &dyn Desktop) -> KeyClaim {
        let (context, shared) = (ui.ctx().clone(), self.session.shared.clone());
        self.session.begin_frame(ui.input(|input| input.time), ui.input(|input| input.pointer.any_pressed()));
        self.focus.begin_frame(&context);
        let has_keys = !focus::is_taken(&context);
        self.letters.play(ui, &shared, has_keys).into_iter().for_each(|news| self.session.tell(news));
        self.browser.keep_time(ui, &shared);
        ui.painter().rect_filled(ui.clip_rect(), 0.0, theme::GROUND);
        self.panels(ui).into_iter().for_each(|request| self.picker.serve(request, ui, &self.session, desktop));

        match self.picker.show(&context, &mut self.session) {
            Some((Wanted::Import, folder)) => self.browser.import(&self.session, folder),
            Some((_, folder)) => self.browser.export(&self.session, folder),
            None => {}
        }
        self.show_saving(&context);
        self.browser.ask(&context, &self.session);
        self.tools.serve(ui, &mut self.session, &mut self.browser, desktop, has_keys);
        self.browser.collect(ui, &mut self.session);
        self.preferences.collect(&mut self.session, &mut self.letters.layout);
        self.show_news(&context);
        dialog::notice(&context, &shared);
        if let Some(progress) = self.progress() {
            dialog::progress(&context, &progress);
            context.request_repaint_after_secs(0.02);
        }
        if self.session.end_frame(ui.input(|input| input.pointer.any_down())) {
            context.request_repaint_after_secs(0.05);
        }
        self.focus.end_frame(&context);
        self.focus.claim(&context, self.letters.letters(), self.browser.is_open || self.session.armed.is_some())
    }

    fn show_news(&mut self, context: &egui::Context) {
        self.session.armed.take_if(|_| context.input(|input| input.key_pressed(egui::Key::Escape)));
        if let Some(source) = self.session.armed {
            dialog::news(context, &format!("Choose a knob for {}. Esc cancels.", self.session.name_of(source)));
        } else if let Some((news, seconds_left)) = self.session.news() {
            dialog::news(context, news);
            context.request_repaint_after_secs(seconds_left as f32);
        }
    }

    /// Of the errand that the user is waiting for, or else of any.
    pub fn progress(&self) -> Option<errands::Progress<'_>> {
        let others =
            [self.picker.progress(), self.saving.progress(), self.tools.progress(), self.preferences.progress()];
        self.browser.progress().chain(others.into_iter().flatten()).min_by_key(|progress| progress.label.is_empty())
    }

    fn show_saving(&mut self, context: &egui::Context) {
        match self.saving.take().and_then(|saved| self.session.report(saved)) {
            Some(Saved::Done(patch)) => {
                // If the dialog has been closed, the user has gone on with the sound.
                self.save.take().into_iter().for_each(|_| self.session.load((*patch).clone()));
                self.browser.scan(&self.session);
            }
            Some(Saved::NameIsTaken(name)) => self.save.iter_mut().for_each(|save| save.warned_of = Some(name.clone())),
            None => {}
        }
        self.save.take_if(|save| !save.show(context, &self.session, &mut self.saving, self.browser.library()));
    }

    /// Returns what the user wants done with a file, if anything.
    fn panels(&mut self, ui: &mut Ui) -> Option<Request> {
        let (idle, shared) = (relevance::idle_controls(&self.session), self.session.shared.clone());
        let is_navigating = self.focus.is_navigating;
        let view = &mut View { ui, session: &mut self.session, idle: &idle, typing: &mut self.typing, is_navigating };
        let mut rect = Rect::from_min_size(Pos2::ZERO, SIZE).shrink2(egui::vec2(8.0, GAP));
        if header::show(view, &mut self.browser, &mut self.meter, &mut self.preferences, rect.cut_top(36.0)) {
            self.save = Some(SaveDialog::new(&view.session.about, self.browser.library()));
        }

        let mut page = rect.cut_top(452.0);
        let [scope, spectrum] = page.cut_right(250.0).rows(GAP);
        let mut tabs = page.cut_top(22.0);
        self.browser.is_open &= !self.pages.tabs(view, &mut tabs, self.browser.is_open);
        self.tools.show(view, &mut self.browser, tabs);
        let request = match self.browser.is_open {
            true => self.browser.show(view.ui, view.session, page).map(Request::File),
            false => self.pages.show(view, &mut self.waves, &mut self.preferences, &mut self.letters.layout, page),
        };
        self.scope.show(view.ui, &shared.monitor, scope);
        self.spectrum.show(view.ui, &shared.monitor, spectrum);
        modulators::chips(view, rect.cut_top(20.0));
        self.modulators.show(view, &self.waves, rect.cut_top(176.0));
        self.keyboard.show(
            view.ui,
            view.session,
            &self.letters,
            rect.with_max_x(SIZE.x - preferences::GRIP_SIZE - 2.0),
        );
        self.preferences.grip(view.ui, &shared);
        view.typing_field();
        request
    }
}
