//! The toolbar for the whole patch: A/B comparison, Copy, Paste, Init, Random and Mutate.

use super::browser::Browser;
use crate::desktop::Desktop;
use crate::jobs::{JobQueue, Progress};
use crate::layout::RectCut;
use crate::panel_id::PanelId;
use crate::session::{ClipboardAction, Session};
use crate::theme::{self, GAP};
use crate::widgets::{View, outline_button, percent_slider, toggle};
use crate::{mutation, randomiser};
use anyhow::{Context, Result, ensure};
use egui::{Event, Rect, Ui};
use octavolt_files::text;
use octavolt_patch::{INIT, Patch, Values, preset};

enum JobResult {
    Random(Box<Patch>),
    /// Holds the values before and after the mutation.
    Mutation(Box<[Values; 2]>),
    /// Holds the target panel, the copied panel and the copied patch. `None` means a whole patch.
    Pasted(Option<PanelId>, Option<PanelId>, Box<Patch>),
}

pub struct Tools {
    /// The amount for Mutate, from 0 to 1.
    amount: f32,
    jobs: JobQueue<JobResult>,
    /// The session's load count when the jobs started. Loading another patch cancels them.
    load_count: u64,
}

fn read_pasted(text: Option<String>, target: Option<PanelId>) -> Result<JobResult> {
    let text = text.filter(|text| !text.trim().is_empty()).context("The clipboard has no text")?;
    let text = text::normalize(&text)?;
    let (source, patch) =
        (PanelId::from_text(&text), preset::parse(&text).context("The clipboard has no Octavolt sound")?);
    if let Some((target, source)) = target.zip(source) {
        let fits = target.is_compatible(source);
        ensure!(fits, "The clipboard has {}, which does not fit {}", source.name(), target.name());
    }
    Ok(JobResult::Pasted(target, source, patch.into()))
}

impl Tools {
    pub fn new() -> Self {
        Self { amount: 0.3, jobs: JobQueue::default(), load_count: 0 }
    }

    pub fn progress(&self) -> Option<Progress<'_>> {
        self.jobs.progress()
    }

    pub fn cancel(&mut self) {
        self.jobs.cancel();
    }

    pub fn show(&mut self, view: &mut View, browser: &mut Browser, mut rect: Rect) {
        percent_slider(view.ui, rect.cut_right(86.0), "Mutate amount", "Amount", &mut self.amount);
        let mut is_clicked = |width: f32, label: &str, tooltip: &str| {
            outline_button(view.ui, rect.cut_right(width), label).on_hover_text(tooltip).clicked()
        };
        let mutates =
            is_clicked(54.0, "Mutate", "Varies the knobs at random. Keeps pitch, loudness and locked panels.");
        let randomises = is_clicked(58.0, "Random", "Generates a new sound. Keeps locked panels.");
        if is_clicked(36.0, INIT, "Resets to a plain saw. Keeps locked panels.") {
            browser.load_init(view.session);
        } else if randomises {
            browser.cancel();
            let (old, locks) = (view.session.patch(), view.session.locks.clone());
            let keep = move |new: &mut Patch| locks.into_iter().for_each(|panel| panel.copy_from(new, panel, &old));
            let generate = || Ok(JobResult::Random(randomiser::random_patch(fastrand::u64(..), keep).into()));
            self.jobs.add("Generating a sound", generate);
        } else if mutates && self.jobs.progress().is_none() {
            self.mutate(view);
        }

        rect.cut_right(GAP);
        for (label, action, tooltip) in [
            ("Paste", ClipboardAction::Paste(None), "Pastes a sound or a panel from the clipboard."),
            ("Copy", ClipboardAction::Copy(None), "Copies the whole sound to the clipboard, as text."),
        ] {
            if outline_button(view.ui, rect.cut_right(44.0), label).on_hover_text(tooltip).clicked() {
                view.session.clipboard_action = Some(action);
            }
        }
        rect.cut_right(GAP);
        comparison(view, rect);
    }

    fn mutate(&mut self, view: &View) {
        let (patch, mut locked, amount) = (view.session.patch(), *view.inactive, f64::from(self.amount));
        view.session.locks.iter().flat_map(|panel| panel.param_ids()).for_each(|id| locked.insert(id));
        self.jobs.add("Mutating", move || {
            let new = mutation::mutate(&patch, &locked, amount, fastrand::u64(..));
            Ok(JobResult::Mutation([patch.values, new].into()))
        });
    }

    /// Handles the clipboard and applies finished jobs. Call it at the end of every frame. `has_keyboard` is false
    /// while a text field or a dialog captures Ctrl+C and Ctrl+V.
    pub fn update(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        browser: &mut Browser,
        desktop: &dyn Desktop,
        has_keyboard: bool,
    ) {
        if self.load_count != session.load_count {
            self.cancel();
        }
        for event in ui.input(|input| input.events.clone()).into_iter().filter(|_| has_keyboard) {
            match event {
                Event::Copy => session.clipboard_action = Some(ClipboardAction::Copy(None)),
                // The window delivers pasted text as if it were typed, so a line break is what identifies a paste.
                Event::Text(text) | Event::Paste(text) if text.contains('\n') => {
                    self.jobs.add("Pasting", move || read_pasted(Some(text), None));
                }
                _ => {}
            }
        }
        match session.clipboard_action.take() {
            Some(ClipboardAction::Copy(panel)) => {
                let patch = session.patch_without_setup();
                desktop.copy(panel.map_or_else(|| preset::to_text(&patch), |panel| panel.to_text(&patch)));
                session.show_toast(format!("Copied {}", panel.map_or(patch.metadata.name, PanelId::name)));
            }
            Some(ClipboardAction::Paste(panel)) => {
                let read = desktop.clipboard();
                self.jobs.add("Pasting", move || read_pasted(read(), panel));
            }
            None => {}
        }
        while let Some(result) = self.jobs.take() {
            if let Some(result) = session.ok_or_notify(result) {
                let auditions = browser.is_open && !matches!(result, JobResult::Pasted(..));
                apply(result, session);
                auditions.then(|| browser.audition(ui, session));
            }
            ui.ctx().request_repaint();
        }
        self.load_count = session.load_count;
    }
}

fn apply(result: JobResult, session: &mut Session) {
    let mut edited = session.patch();
    match result {
        JobResult::Random(patch) => return session.load_unlocked(*patch),
        JobResult::Pasted(None, None, patch) => return session.load(*patch),
        JobResult::Pasted(target, source, patch) => {
            if let Some(panel) = target.or(source) {
                panel.copy_from(&mut edited, source.unwrap_or(panel), &patch);
            }
        }
        // A parameter that has changed while the job ran keeps its new value.
        JobResult::Mutation(values) => {
            let ([old, new], now) = (&*values, &session.values);
            edited.values = Values::from_fn(|id| if now.get(id) == old.get(id) { new.get(id) } else { now.get(id) });
        }
    }
    session.end_gestures();
    session.edit(edited);
    session.end_gestures();
}

fn comparison(view: &mut View, mut rect: Rect) {
    let is_on_b = view.session.is_on_b;
    let (current, other) = if is_on_b { ("B", "A") } else { ("A", "B") };
    let copy = outline_button(view.ui, rect.cut_right(44.0), &format!("{current} → {other}"));
    if copy.on_hover_text(format!("Copies this sound to {other}.")).clicked() {
        view.session.copy_to_other_side();
        view.session.show_toast(format!("Copied {current} to {other}"));
    }
    for (label, cell) in ["A", "B"].into_iter().zip(rect.cut_right(50.0).columns::<2>(2.0)) {
        let side = toggle(view.ui, cell, label, label == current, theme::SAND)
            .on_hover_text("Switches between two sounds. The project saves only the selected one.");
        if side.accessible_name(format!("Sound {label}")).clicked() && label != current {
            view.session.switch_sides();
        }
    }
}
