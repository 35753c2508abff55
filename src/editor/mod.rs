//! The editor. It knows the host only as a [`Host`], and the audio thread only through the link.

mod displays;
mod layout;
mod panels;
mod randomiser;
mod relevance;
mod routing;
mod session;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;

pub use session::Host;
pub use theme::{SIZE, install};

use crate::library::Library;
use crate::link::Link;
use displays::{meter::Meter, scope::Scope, spectrum::Spectrum, waves::Waves};
use egui::{Pos2, Rect, Ui};
use layout::Cut;
use octavolt_engine::patch::table::{ENVELOPES, OSCILLATORS};
use panels::{browser::Browser, picker::Picker, save::SaveDialog, tabs::Tab};
use panels::{dialog, header, modulators, sound, tabs};
use session::Session;
use std::sync::Arc;
use theme::GAP;
use widgets::{Keyboard, Typing, View};

/// It holds nothing of egui's context, so it lives on, with its history, while the window is closed.
pub struct Editor {
    session: Session,
    typing: Option<Typing>,
    browser: Browser,
    picker: Picker,
    save: Option<SaveDialog>,
    tab: Tab,
    lfo: usize,
    waves: Waves,
    scope: Scope,
    spectrum: Spectrum,
    meter: Meter,
    keyboard: Keyboard,
}

impl Editor {
    pub fn new(link: Arc<Link>, host: Box<dyn Host>, library: Library) -> Self {
        Self {
            session: Session::new(link, host),
            typing: None,
            browser: Browser::new(library),
            picker: Picker::new(),
            save: None,
            tab: Tab::default(),
            lfo: 0,
            waves: Waves::new(),
            scope: Scope::new(),
            spectrum: Spectrum::new(),
            meter: Meter::new(),
            keyboard: Keyboard::default(),
        }
    }

    /// Ends whatever the mouse was doing when the window closed.
    pub fn close(&mut self) {
        let link = self.session.link.clone();
        self.session.close_gestures();
        self.keyboard.release(&link);
        self.browser.end_audition(&link);
        link.midi.learn(None);
        self.typing = None;
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (context, link) = (ui.ctx().clone(), self.session.link.clone());
        self.session.begin_frame(ui.input(|input| input.time), ui.input(|input| input.pointer.any_pressed()));
        self.browser.keep_time(ui, &link);
        ui.painter().rect_filled(ui.clip_rect(), 0.0, theme::GROUND);
        self.panels(ui);

        self.picker.show(&context, &mut self.session);
        self.save.take_if(|save| !save.show(&context, &mut self.session, &mut self.browser.library));
        dialog::notice(&context, &link);
        if self.session.end_frame(ui.input(|input| input.pointer.any_down())) {
            context.request_repaint_after_secs(0.05);
        }
    }

    fn panels(&mut self, ui: &mut Ui) {
        let (idle, link) = (relevance::idle_controls(&self.session), self.session.link.clone());
        let view = &mut View { ui, session: &mut self.session, idle: &idle, typing: &mut self.typing };
        let mut rect = Rect::from_min_size(Pos2::ZERO, SIZE).shrink2(egui::vec2(8.0, GAP));
        if header::show(view, &mut self.browser, &mut self.meter, rect.cut_top(36.0)) {
            self.save = Some(SaveDialog::new(&view.session.about, &self.browser.library));
        }

        let (mut sources, mut shapers) = (rect.cut_top(196.0), rect.cut_top(150.0));
        let mut wanted = None;
        if self.browser.is_open {
            self.browser.show(
                view.ui,
                view.session,
                sources.union(shapers),
                self.save.is_none() && !self.picker.is_open(),
            );
        } else {
            let mixer = sources.cut_right(170.0);
            for (n, rect) in sources.columns::<OSCILLATORS>(GAP).into_iter().enumerate() {
                wanted = wanted.or(sound::oscillator(view, &mut self.waves, n, rect));
            }
            sound::mixer(view, mixer);
            sound::filter(view, shapers.cut_left(428.0));
            sound::amplifier(view, shapers.cut_left(118.0));
            self.scope.show(view.ui, &link.monitor, shapers.cut_left(270.0));
            self.spectrum.show(view.ui, &link.monitor, shapers);
        }

        let mut modulation = rect.cut_top(150.0);
        for n in 0..ENVELOPES {
            modulators::envelope(view, n, modulation.cut_left(211.0));
        }
        let macros = modulation.cut_right(130.0);
        modulators::lfos(view, &self.waves, &mut self.lfo, modulation);
        modulators::macros(view, macros);

        wanted = wanted.or(tabs::show(view, &mut self.tab, rect.cut_top(138.0)));
        wanted.into_iter().for_each(|wanted| self.picker.open(wanted));
        self.keyboard.show(view.ui, view.session, rect);
        view.typing_field();
    }
}
