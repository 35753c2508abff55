//! The on-screen piano keyboard, with a pitch bend wheel and a mod wheel.

use super::ComputerKeys;
use super::interaction::requested_steps;
use crate::layout::RectCut;
use crate::session::Session;
use crate::theme;
use egui::{Align2, Color32, CornerRadius, Id, Key, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use octavolt_engine::{Event, cc};
use octavolt_patch::table::Source;
use octavolt_runtime::SharedState;

/// The MIDI notes of an 88-key piano.
const KEYS: std::ops::RangeInclusive<u8> = 21..=108;
const WHITE_KEYS: f32 = 52.0;
const IVORY: Color32 = Color32::from_rgb(0xc9, 0xce, 0xd9);

#[derive(Default)]
pub struct Keyboard {
    /// The key that the mouse is holding down.
    pressed: Option<u8>,
    is_bent: bool,
}

/// Returns the keyboard's id. It has the focus by default, since the window captures keys only while something has it.
pub fn keyboard_id() -> Id {
    Id::unique("Keyboard")
}

fn is_black(key: u8) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

fn key_rect(keys: Rect, key: u8) -> Rect {
    let width = keys.width() / WHITE_KEYS;
    let left = keys.min.x + width * (*KEYS.start()..key).filter(|&below| !is_black(below)).count() as f32;
    match is_black(key) {
        true => {
            Rect::from_min_size(pos2(left - 0.31 * width, keys.min.y), vec2(0.62 * width - 1.0, 0.6 * keys.height()))
        }
        false => Rect::from_min_size(pos2(left, keys.min.y), vec2(width - 1.0, keys.height())),
    }
}

impl Keyboard {
    pub fn show(&mut self, ui: &Ui, session: &Session, computer_keys: &ComputerKeys, mut rect: Rect) {
        let value = |source: Source| session.live.global_sources[source as usize].real() as f32;
        match wheel(ui, rect.cut_left(32.0), Source::Bend, 0.5 + 0.5 * value(Source::Bend)) {
            Some(normalized) => {
                session.shared.play(Event::PitchBend { channel: 0, value: (normalized * 16_383.0).round() as u16 });
                self.is_bent = true;
            }
            None => self.release_bend(&session.shared),
        }
        if let Some(normalized) = wheel(ui, rect.cut_left(32.0), Source::Wheel, value(Source::Wheel)) {
            let value = (normalized * 127.0).round() as u8;
            session.shared.play(Event::ControlChange { channel: 0, number: cc::MOD_WHEEL, value });
        }

        let response = ui.interact(rect, keyboard_id(), Sense::drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Keyboard"));
        super::capture_arrows(ui, &response);
        let paint_order = || KEYS.filter(|&key| !is_black(key)).chain(KEYS.filter(|&key| is_black(key)));
        let pointer =
            response.interact_pointer_pos().filter(|_| response.is_pointer_button_down_on() || response.drag_started());
        let hit = pointer.and_then(|pointer| {
            let (key, area) = paint_order()
                .rev()
                .map(|key| (key, key_rect(rect, key)))
                .find(|(_, area)| area.expand(0.5).contains(pointer))?;
            // The velocity rises towards the front of the key.
            Some((key, (30.0 + 97.0 * (pointer.y - area.min.y) / area.height()).min(127.0) as u8))
        });
        self.press(&session.shared, hit);

        for key in paint_order() {
            let (area, is_held) =
                (key_rect(rect, key), session.live.keys[usize::from(key / 32)] >> (key % 32) & 1 != 0);
            let key_color = if is_black(key) { theme::PANEL } else { IVORY };
            let fill = if is_held || self.pressed == Some(key) { theme::AMBER } else { key_color };
            ui.painter().rect_filled(area, CornerRadius { nw: 0, ne: 0, sw: 3, se: 3 }, fill);
            if let Some(letter) = computer_keys.letter_of(key) {
                let (offset, text_color) = if is_black(key) { (8.0, theme::SOFT_TEXT) } else { (19.0, theme::DIM) };
                let at = area.center_bottom() - vec2(0.0, offset);
                let font = egui::FontId::proportional(8.5);
                ui.painter().text(at, Align2::CENTER_CENTER, letter.to_ascii_uppercase(), font, text_color);
            }
            if key % 12 == 0 {
                let (label, name) = (area.translate(vec2(0.0, -2.0)), format!("C{}", key / 12 - 1));
                theme::text_in(ui, label, Align2::CENTER_BOTTOM, &name, theme::small(), theme::CONTROL);
            }
        }
    }

    fn press(&mut self, shared: &SharedState, hit: Option<(u8, u8)>) {
        if self.pressed != hit.map(|(key, _)| key) {
            // The note-on precedes the note-off, so that sliding along the keys plays legato.
            hit.into_iter().for_each(|(key, velocity)| shared.play(Event::note_on(0, key, velocity)));
            self.pressed.into_iter().for_each(|key| shared.play(Event::note_off(0, key, 64)));
            self.pressed = hit.map(|(key, _)| key);
        }
    }

    fn release_bend(&mut self, shared: &SharedState) {
        if std::mem::take(&mut self.is_bent) {
            shared.play(Event::PitchBend { channel: 0, value: 8192 });
        }
    }

    /// Releases the key and the pitch bend that the mouse is holding.
    pub fn release(&mut self, shared: &SharedState) {
        self.press(shared, None);
        self.release_bend(shared);
    }
}

/// Shows a wheel. Returns its value, from 0 at the bottom to 1, while the mouse or a key moves it.
fn wheel(ui: &Ui, rect: Rect, source: Source, current: f32) -> Option<f32> {
    const STEP: f32 = 1.0 / 16.0;
    let ((color, label), well) =
        (theme::source_style(source), rect.with_max_y(rect.max.y - 14.0).shrink2(vec2(4.0, 0.0)));
    let response = ui.interact(rect, Id::unique(("wheel", source)), Sense::drag());
    let value = Some(f64::from(100.0 * current).round());
    response
        .widget_info(|| WidgetInfo { value, ..WidgetInfo::labeled(Role::Slider, true, format!("{label} control")) });
    super::accessibility::describe_range(&response, [0.0, 100.0]);
    let steps = requested_steps(ui, &response);
    let is_down = |key| response.has_focus() && ui.input(|input| input.key_down(key));
    let by_keys = match source {
        Source::Bend => is_down(Key::ArrowUp).then_some(1.0).or(is_down(Key::ArrowDown).then_some(0.0)),
        _ => (steps != 0.0).then_some((current + STEP * steps).clamp(0.0, 1.0)),
    };
    let track = well.shrink2(vec2(3.0, 5.0));
    let held = response.interact_pointer_pos().filter(|_| response.dragged());
    let held = held.map(|pointer| ((track.max.y - pointer.y) / track.height()).clamp(0.0, 1.0)).or(by_keys);
    ui.painter().rect_filled(well, theme::RADIUS, theme::CONTROL);
    ui.painter().hline(track.x_range(), track.max.y - held.unwrap_or(current) * track.height(), (3.0, color));
    theme::text_in(ui, rect.expand2(vec2(2.0, 0.0)), Align2::CENTER_BOTTOM, label, theme::small(), theme::SOFT_TEXT);
    held
}
