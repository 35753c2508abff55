//! The size and the computer's keys, which are remembered for the next instance, and the grip that changes the size.

use super::errands::{Errands, Progress};
use super::session::Session;
use super::theme::{self, SIZE};
use anyhow::{Context, Result};
use egui::{CursorIcon, Event, Id, Rect, Sense, Ui, vec2};
use octavolt_files::library::{Defaults, KeyLayout, NO_FOLDER};
use octavolt_runtime::{SCALES, SharedState};
use std::sync::atomic::Ordering::Relaxed;

pub const GRIP_SIZE: f32 = 14.0;
/// Per cent. Each step costs a new set of letters and a call to the host.
const GRIP_STEP: f32 = 5.0;

enum Done {
    Layout(KeyLayout),
    Told(&'static str),
    Nothing,
}

pub struct Preferences {
    defaults: Option<Defaults>,
    errands: Errands<Done>,
    /// While the grip is held: the size in per cent for each unzoomed point from the top left corner.
    grip: Option<f32>,
    /// That with which the window has turned pixels into points since the last frame.
    zoom: f32,
}

impl Preferences {
    pub fn new(defaults: Option<Defaults>) -> Self {
        let mut errands = Errands::default();
        if let Some(defaults) = defaults.clone() {
            // The instance has reported a file that cannot be read.
            errands.add("", move || Ok(defaults.editor().map_or(Done::Nothing, |editor| Done::Layout(editor.keys))));
        }
        Self { defaults, errands, grip: None, zoom: 1.0 }
    }

    pub fn progress(&self) -> Option<Progress<'_>> {
        self.errands.progress()
    }

    fn write(&mut self, done: Done, write: impl FnOnce(Defaults) -> Result<()> + Send + 'static) {
        let defaults = self.defaults.clone();
        self.errands.add("Saving the defaults", move || write(defaults.context(NO_FOLDER)?).map(|()| done));
    }

    pub fn set_size(&mut self, shared: &SharedState, size: u32) {
        shared.scale.store(size, Relaxed);
        shared.host.mark_dirty();
        self.write(Done::Nothing, move |defaults| defaults.change_editor(|editor| editor.size = size));
    }

    pub fn keep_layout(&mut self, keys: KeyLayout) {
        self.write(Done::Nothing, move |defaults| defaults.change_editor(|editor| editor.keys = keys));
    }

    pub fn keep_setup(&mut self, session: &Session) {
        let (sound, bindings) = (session.players_setup(), session.shared.midi.bindings().collect());
        self.write(Done::Told("New instances start with this setup"), move |defaults| {
            defaults.save_setup(&sound, &bindings)
        });
    }

    pub fn forget_setup(&mut self) {
        self.write(Done::Told("New instances start with the factory's setup"), |defaults| defaults.delete_setup());
    }

    pub fn collect(&mut self, session: &mut Session, layout: &mut KeyLayout) {
        while let Some(done) = self.errands.take() {
            match session.report(done) {
                Some(Done::Layout(stored)) => *layout = stored,
                Some(Done::Told(news)) => session.tell(news.into()),
                Some(Done::Nothing) | None => {}
            }
        }
    }

    pub fn grip(&mut self, ui: &Ui, shared: &SharedState) {
        let rect = Rect::from_min_max((SIZE - vec2(GRIP_SIZE, GRIP_SIZE)).to_pos2(), SIZE.to_pos2());
        let response = ui
            .interact(Rect { min: rect.min - vec2(2.0, 2.0), ..rect }, Id::unique("grip"), Sense::DRAG)
            .on_hover_cursor(CursorIcon::ResizeNwSe);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Splitter, true, "Resize"));
        let ink = if response.hovered() || response.dragged() { theme::TEXT } else { theme::DIM_TEXT };
        for reach in [6.0, 10.0, 14.0] {
            ui.painter().line_segment([rect.max - vec2(reach, 3.0), rect.max - vec2(3.0, reach)], (1.0, ink));
        }

        let (size, zoom) = (shared.scale.load(Relaxed), std::mem::replace(&mut self.zoom, ui.ctx().zoom_factor()));
        let along_diagonal = |place: egui::Pos2| zoom * place.to_vec2().dot(SIZE.normalized());
        let moved =
            |event: &Event| if let Event::PointerMoved(place) = event { Some(along_diagonal(*place)) } else { None };
        if response.dragged() {
            let start = ui.input(|input| input.pointer.press_origin()).map_or(SIZE.length(), along_diagonal);
            let per_point = *self.grip.get_or_insert(size as f32 / start);
            if let Some(reach) = ui.input(|input| input.events.iter().rev().find_map(moved)) {
                let wanted = (per_point * reach / GRIP_STEP).round() * GRIP_STEP;
                shared.scale.store((wanted as u32).clamp(*SCALES.start(), *SCALES.end()), Relaxed);
            }
        } else if self.grip.take().is_some() {
            self.set_size(shared, size);
        }
    }
}
