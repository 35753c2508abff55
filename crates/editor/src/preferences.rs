//! The defaults that new instances start with (window size, key layout and setup), and the window's resize grip.

use super::jobs::{JobQueue, Progress};
use super::session::Session;
use super::theme::{self, SIZE};
use anyhow::{Context, Result};
use egui::{CursorIcon, Event, Id, Rect, Sense, Ui, vec2};
use octavolt_files::library::{Defaults, KeyLayout, NO_FOLDER};
use octavolt_runtime::{EDITOR_SCALE_RANGE, SharedState};
use std::sync::atomic::Ordering::Relaxed;

pub const GRIP_SIZE: f32 = 14.0;
/// The grip's step, in per cent. Each step rasterises the fonts again and calls the host.
const GRIP_STEP: f32 = 5.0;

enum JobResult {
    Layout(KeyLayout),
    Toast(&'static str),
    Nothing,
}

pub struct Preferences {
    defaults: Option<Defaults>,
    jobs: JobQueue<JobResult>,
    /// While the grip is dragged: the ratio of the size in per cent to the pointer's unzoomed distance from the origin.
    grip_ratio: Option<f32>,
    /// The previous frame's zoom factor, with which the window converted this frame's pointer positions to points.
    zoom: f32,
}

impl Preferences {
    pub fn new(defaults: Option<Defaults>) -> Self {
        let mut jobs = JobQueue::default();
        if let Some(defaults) = defaults.clone() {
            // An unreadable file was already reported when the plugin instance started.
            jobs.add("", move || {
                Ok(defaults.editor().map_or(JobResult::Nothing, |editor| JobResult::Layout(editor.keys)))
            });
        }
        Self { defaults, jobs, grip_ratio: None, zoom: 1.0 }
    }

    pub fn progress(&self) -> Option<Progress<'_>> {
        self.jobs.progress()
    }

    fn write(&mut self, result: JobResult, write: impl FnOnce(Defaults) -> Result<()> + Send + 'static) {
        let defaults = self.defaults.clone();
        self.jobs.add("Saving the defaults", move || write(defaults.context(NO_FOLDER)?).map(|()| result));
    }

    pub fn set_size(&mut self, shared: &SharedState, size: u32) {
        shared.editor_scale.store(size, Relaxed);
        shared.host.mark_dirty();
        self.write(JobResult::Nothing, move |defaults| defaults.change_editor(|editor| editor.size = size));
    }

    pub fn save_layout(&mut self, keys: KeyLayout) {
        self.write(JobResult::Nothing, move |defaults| defaults.change_editor(|editor| editor.keys = keys));
    }

    pub fn save_setup(&mut self, session: &Session) {
        let (setup, bindings) = (session.players_setup(), session.shared.midi.bindings().collect());
        self.write(JobResult::Toast("New instances start with this setup"), move |defaults| {
            defaults.save_setup(&setup, &bindings)
        });
    }

    pub fn delete_setup(&mut self) {
        self.write(JobResult::Toast("New instances start with the factory setup"), |defaults| defaults.delete_setup());
    }

    pub fn poll_jobs(&mut self, session: &mut Session, layout: &mut KeyLayout) {
        while let Some(result) = self.jobs.take() {
            match session.ok_or_notify(result) {
                Some(JobResult::Layout(stored)) => *layout = stored,
                Some(JobResult::Toast(message)) => session.show_toast(message.into()),
                Some(JobResult::Nothing) | None => {}
            }
        }
    }

    pub fn show_grip(&mut self, ui: &Ui, shared: &SharedState) {
        let rect = Rect::from_min_max((SIZE - vec2(GRIP_SIZE, GRIP_SIZE)).to_pos2(), SIZE.to_pos2());
        let response = ui
            .interact(Rect { min: rect.min - vec2(2.0, 2.0), ..rect }, Id::unique("grip"), Sense::DRAG)
            .on_hover_cursor(CursorIcon::ResizeNwSe);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Splitter, true, "Resize"));
        let color = if response.hovered() || response.dragged() { theme::TEXT } else { theme::DIM_TEXT };
        for distance in [6.0, 10.0, 14.0] {
            ui.painter().line_segment([rect.max - vec2(distance, 3.0), rect.max - vec2(3.0, distance)], (1.0, color));
        }

        let (size, zoom) =
            (shared.editor_scale.load(Relaxed), std::mem::replace(&mut self.zoom, ui.ctx().zoom_factor()));
        let along_diagonal = |position: egui::Pos2| zoom * position.to_vec2().dot(SIZE.normalized());
        let moved = |event: &Event| if let Event::PointerMoved(to) = event { Some(along_diagonal(*to)) } else { None };
        if response.dragged() {
            let start = ui.input(|input| input.pointer.press_origin()).map_or(SIZE.length(), along_diagonal);
            let per_point = *self.grip_ratio.get_or_insert(size as f32 / start);
            if let Some(distance) = ui.input(|input| input.events.iter().rev().find_map(moved)) {
                let target = (per_point * distance / GRIP_STEP).round() * GRIP_STEP;
                shared
                    .editor_scale
                    .store((target as u32).clamp(*EDITOR_SCALE_RANGE.start(), *EDITOR_SCALE_RANGE.end()), Relaxed);
            }
        } else if self.grip_ratio.take().is_some() {
            self.set_size(shared, size);
        }
    }
}
