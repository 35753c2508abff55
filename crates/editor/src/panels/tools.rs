//! What acts on the whole sound: comparing, copying and pasting, Init, Random and Mutate.

use super::browser::Browser;
use crate::desktop::Desktop;
use crate::errands::{Errands, Progress};
use crate::layout::Cut;
use crate::parts::Part;
use crate::session::{ClipboardJob, Session};
use crate::theme::{self, GAP};
use crate::widgets::{View, quiet_button, share_bar, toggle};
use crate::{mutation, randomiser};
use anyhow::{Context, Result, ensure};
use egui::{Event, Rect, Ui};
use octavolt_files::text;
use octavolt_patch::{INIT, Patch, Values, preset};

enum Made {
    Invention(Box<Patch>),
    /// From the first to the second.
    Mutation(Box<[Values; 2]>),
    /// The panel that is to take it, the one that it holds, and itself.
    Pasted(Option<Part>, Option<Part>, Box<Patch>),
}

pub struct Tools {
    /// Mutate's, from 0 to 1.
    amount: f32,
    errands: Errands<Made>,
    /// The session's count of sounds, as the errands know it. They are for that sound only.
    sounds: u64,
}

fn read_pasted(text: Option<String>, target: Option<Part>) -> Result<Made> {
    let text = text.filter(|text| !text.trim().is_empty()).context("The clipboard has no text")?;
    let text = text::normalize(&text)?;
    let (held, patch) = (Part::in_text(&text), preset::parse(&text).context("The clipboard has no Octavolt sound")?);
    if let Some((target, held)) = target.zip(held) {
        ensure!(target.is_like(held), "The clipboard has {}, which does not fit {}", held.name(), target.name());
    }
    Ok(Made::Pasted(target, held, patch.into()))
}

impl Tools {
    pub fn new() -> Self {
        Self { amount: 0.3, errands: Errands::default(), sounds: 0 }
    }

    pub fn progress(&self) -> Option<Progress<'_>> {
        self.errands.progress()
    }

    pub fn cancel(&mut self) {
        self.errands.cancel();
    }

    pub fn show(&mut self, view: &mut View, browser: &mut Browser, mut rect: Rect) {
        share_bar(view.ui, rect.cut_right(86.0), "Mutate amount", "Amount", &mut self.amount);
        let mut is_clicked = |width: f32, label: &str, tip: &str| {
            quiet_button(view.ui, rect.cut_right(width), label).on_hover_text(tip).clicked()
        };
        let mutates = is_clicked(54.0, "Mutate", "Moves the knobs by chance. Pitch, loudness and locked panels stay.");
        let invents = is_clicked(58.0, "Random", "Makes up a new sound. Locked panels stay.");
        if is_clicked(36.0, INIT, "Starts again from a plain saw. Locked panels stay.") {
            browser.choose_init(view.session);
        } else if invents {
            browser.cancel();
            let (old, locks) = (view.session.patch(), view.session.locks.clone());
            let keep = move |new: &mut Patch| locks.into_iter().for_each(|part| part.take(new, part, &old));
            self.errands
                .add("Making up a sound", || Ok(Made::Invention(randomiser::invent(fastrand::u64(..), keep).into())));
        } else if mutates && self.errands.progress().is_none() {
            self.mutate(view);
        }

        rect.cut_right(GAP);
        for (label, job, tip) in [
            ("Paste", ClipboardJob::Paste(None), "Takes a sound or a panel from the clipboard."),
            ("Copy", ClipboardJob::Copy(None), "Puts the whole sound on the clipboard, as text."),
        ] {
            if quiet_button(view.ui, rect.cut_right(44.0), label).on_hover_text(tip).clicked() {
                view.session.clipboard_job = Some(job);
            }
        }
        rect.cut_right(GAP);
        comparison(view, rect);
    }

    fn mutate(&mut self, view: &View) {
        let (sound, mut kept, amount) = (view.session.patch(), *view.idle, f64::from(self.amount));
        view.session.locks.iter().flat_map(|part| part.ids()).for_each(|id| kept.insert(id));
        self.errands.add("Mutating", move || {
            let new = mutation::mutate(&sound, &kept, amount, fastrand::u64(..));
            Ok(Made::Mutation([sound.values, new].into()))
        });
    }

    /// Call it at the end of every frame. `has_keys` is false while Ctrl+C and Ctrl+V belong to a field or a dialog.
    pub fn serve(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        browser: &mut Browser,
        desktop: &dyn Desktop,
        has_keys: bool,
    ) {
        if self.sounds != session.sounds {
            self.cancel();
        }
        for event in ui.input(|input| input.events.clone()).into_iter().filter(|_| has_keys) {
            match event {
                Event::Copy => session.clipboard_job = Some(ClipboardJob::Copy(None)),
                // The window passes on what is pasted as if it had been typed.
                Event::Text(text) | Event::Paste(text) if text.contains('\n') => {
                    self.errands.add("Pasting", move || read_pasted(Some(text), None));
                }
                _ => {}
            }
        }
        match session.clipboard_job.take() {
            Some(ClipboardJob::Copy(part)) => {
                let sound = session.sound();
                desktop.copy(part.map_or_else(|| preset::to_text(&sound), |part| part.text(&sound)));
                session.tell(format!("Copied {}", part.map_or(sound.metadata.name, Part::name)));
            }
            Some(ClipboardJob::Paste(part)) => {
                let read = desktop.clipboard();
                self.errands.add("Pasting", move || read_pasted(read(), part));
            }
            None => {}
        }
        while let Some(made) = self.errands.take() {
            if let Some(made) = session.report(made) {
                let is_heard = browser.is_open && !matches!(made, Made::Pasted(..));
                take(made, session);
                is_heard.then(|| browser.audition(ui, session));
            }
            ui.ctx().request_repaint();
        }
        self.sounds = session.sounds;
    }
}

fn take(made: Made, session: &mut Session) {
    let mut sound = session.patch();
    match made {
        Made::Invention(patch) => return session.browse_to(*patch),
        Made::Pasted(None, None, patch) => return session.load(*patch),
        Made::Pasted(target, held, patch) => {
            target.or(held).into_iter().for_each(|part| part.take(&mut sound, held.unwrap_or(part), &patch));
        }
        // A knob that has moved meanwhile stays where it is.
        Made::Mutation(values) => {
            let ([old, new], now) = (&*values, &session.values);
            sound.values = Values::from_fn(|id| if now.get(id) == old.get(id) { new.get(id) } else { now.get(id) });
        }
    }
    session.close_gestures();
    session.edit(sound);
    session.close_gestures();
}

fn comparison(view: &mut View, mut rect: Rect) {
    let is_on_b = view.session.is_on_b();
    let (own, other) = if is_on_b { ("B", "A") } else { ("A", "B") };
    let copy = quiet_button(view.ui, rect.cut_right(44.0), &format!("{own} → {other}"));
    if copy.on_hover_text(format!("Copies this sound to {other}.")).clicked() {
        view.session.copy_to_other_side();
        view.session.tell(format!("Copied {own} to {other}"));
    }
    for (label, cell) in ["A", "B"].into_iter().zip(rect.cut_right(50.0).columns::<2>(2.0)) {
        let side = toggle(view.ui, cell, label, label == own, theme::SAND)
            .on_hover_text("Two sounds to compare. The project saves only the one that is lit.");
        if side.accessible_name(format!("Sound {label}")).clicked() && label != own {
            view.session.change_sides();
        }
    }
}
