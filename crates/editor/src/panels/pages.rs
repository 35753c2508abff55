//! The tabbed pages in the middle of the window.

use super::picker::PickerRequest;
use super::{arp, effects, filters, matrix, mixer_amp, oscillator, setup};
use crate::displays::waves::WaveformDisplays;
use crate::layout::RectCut;
use crate::preferences::Preferences;
use crate::theme::{self, GAP};
use crate::widgets::{View, toggle};
use egui::{Color32, Rect};
use octavolt_files::library::KeyLayout;
use octavolt_patch::table::OSCILLATORS;

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Voice,
    Effects,
    Matrix,
    Arp,
    Setup,
}

const PAGES: [(Page, &str, Color32); 5] = [
    (Page::Voice, "Voice", theme::AMBER),
    (Page::Effects, "Effects", theme::GREEN),
    (Page::Matrix, "Matrix", theme::SAND),
    (Page::Arp, "Arpeggiator", theme::VIOLET),
    (Page::Setup, "Setup", theme::SAND),
];

/// The selected page, effect and matrix bank.
#[derive(Default)]
pub struct Pages {
    page: Page,
    effect: Option<usize>,
    matrix_bank: usize,
}

impl Pages {
    /// Shows the tabs, with none highlighted while the browser covers the pages. Returns whether one was clicked.
    pub fn tabs(&mut self, view: &View, rect: &mut Rect, is_covered: bool) -> bool {
        let mut is_clicked = false;
        for (page, name, color) in PAGES {
            if toggle(view.ui, rect.cut_left(80.0), name, page == self.page && !is_covered, color).clicked() {
                self.page = page;
                is_clicked = true;
            }
        }
        is_clicked
    }

    /// Shows the selected page. Returns a [`PickerRequest`] if the page needs the file picker.
    pub fn show(
        &mut self,
        view: &mut View,
        waves: &mut WaveformDisplays,
        preferences: &mut Preferences,
        layout: &mut KeyLayout,
        rect: Rect,
    ) -> Option<PickerRequest> {
        match self.page {
            Page::Voice => return voice(view, waves, rect),
            Page::Effects => effects::show(view, &mut self.effect, rect),
            Page::Matrix => matrix::show(view, &mut self.matrix_bank, rect),
            Page::Arp => arp::show(view, rect),
            Page::Setup => return setup::show(view, preferences, layout, rect).map(PickerRequest::File),
        }
        None
    }
}

fn voice(view: &mut View, waves: &mut WaveformDisplays, mut rect: Rect) -> Option<PickerRequest> {
    let mut request = None;
    for (n, rect) in rect.cut_top(206.0).columns::<OSCILLATORS>(GAP).into_iter().enumerate() {
        request = request.or(oscillator::show(view, waves, n, rect));
    }
    mixer_amp::mixer(view, rect.cut_left(122.0));
    let amplifier = rect.cut_right(104.0);
    filters::routing(view, rect.cut_left(142.0));
    let [first, second] = rect.columns(GAP);
    filters::slot(view, 0, first);
    filters::slot(view, 1, second);
    mixer_amp::amplifier(view, amplifier);
    request
}
