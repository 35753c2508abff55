//! A playable keyboard with a bend wheel and a mod wheel.

use super::ComputerKeys;
use super::behaviour::asked_steps;
use crate::layout::Cut;
use crate::session::Session;
use crate::theme;
use egui::{Align2, Color32, CornerRadius, Id, Key, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use octavolt_engine::{Event, cc};
use octavolt_patch::table::Source;
use octavolt_runtime::SharedState;

/// The 88 keys of a piano.
const KEYS: std::ops::RangeInclusive<u8> = 21..=108;
const WHITE_KEYS: f32 = 52.0;
const IVORY: Color32 = Color32::from_rgb(0xc9, 0xce, 0xd9);

#[derive(Default)]
pub struct Keyboard {
    /// The key under the mouse.
    pressed: Option<u8>,
    is_bent: bool,
}

/// It has the focus while no other control has, since the window takes keys from the host only then.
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
    pub fn show(&mut self, ui: &Ui, session: &Session, letters: &ComputerKeys, mut rect: Rect) {
        let value = |source: Source| session.live.shared[source as usize].real() as f32;
        match wheel(ui, rect.cut_left(32.0), Source::Bend, 0.5 + 0.5 * value(Source::Bend)) {
            Some(position) => {
                session.shared.play(Event::Bend { channel: 0, value: (position * 16_383.0).round() as u16 });
                self.is_bent = true;
            }
            None => self.centre(&session.shared),
        }
        if let Some(position) = wheel(ui, rect.cut_left(32.0), Source::Wheel, value(Source::Wheel)) {
            session.shared.play(Event::Control {
                channel: 0,
                number: cc::WHEEL,
                value: (position * 127.0).round() as u8,
            });
        }

        let response = ui.interact(rect, keyboard_id(), Sense::drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Keyboard"));
        super::keep_arrows(ui, &response);
        let in_order = || KEYS.filter(|&key| !is_black(key)).chain(KEYS.filter(|&key| is_black(key)));
        let pointer =
            response.interact_pointer_pos().filter(|_| response.is_pointer_button_down_on() || response.drag_started());
        let struck = pointer.and_then(|pointer| {
            let (key, area) = in_order()
                .rev()
                .map(|key| (key, key_rect(rect, key)))
                .find(|(_, area)| area.expand(0.5).contains(pointer))?;
            // Nearer the front of the key is louder.
            Some((key, (30.0 + 97.0 * (pointer.y - area.min.y) / area.height()).min(127.0) as u8))
        });
        self.press(&session.shared, struck);

        for key in in_order() {
            let (area, is_held) =
                (key_rect(rect, key), session.live.keys[usize::from(key / 32)] >> (key % 32) & 1 != 0);
            let rest = if is_black(key) { theme::PANEL } else { IVORY };
            let fill = if is_held || self.pressed == Some(key) { theme::AMBER } else { rest };
            ui.painter().rect_filled(area, CornerRadius { nw: 0, ne: 0, sw: 3, se: 3 }, fill);
            if let Some(letter) = letters.letter_of(key) {
                let (rise, ink) = if is_black(key) { (8.0, theme::SOFT_TEXT) } else { (19.0, theme::DIM) };
                let at = area.center_bottom() - vec2(0.0, rise);
                ui.painter().text(
                    at,
                    Align2::CENTER_CENTER,
                    letter.to_ascii_uppercase(),
                    egui::FontId::proportional(8.5),
                    ink,
                );
            }
            if key % 12 == 0 {
                theme::text(
                    ui,
                    area.center_bottom() - vec2(0.0, 2.0),
                    Align2::CENTER_BOTTOM,
                    &format!("C{}", key / 12 - 1),
                    theme::small(),
                    theme::CONTROL,
                    area.width(),
                );
            }
        }
    }

    fn press(&mut self, shared: &SharedState, struck: Option<(u8, u8)>) {
        if self.pressed != struck.map(|(key, _)| key) {
            // The new key first, so that sliding along the keys plays legato.
            struck.into_iter().for_each(|(key, velocity)| shared.play(Event::note_on(0, key, velocity)));
            self.pressed.into_iter().for_each(|key| shared.play(Event::note_off(0, key, 64)));
            self.pressed = struck.map(|(key, _)| key);
        }
    }

    fn centre(&mut self, shared: &SharedState) {
        if std::mem::take(&mut self.is_bent) {
            shared.play(Event::Bend { channel: 0, value: 8192 });
        }
    }

    /// Lets go of whatever the mouse holds.
    pub fn release(&mut self, shared: &SharedState) {
        self.press(shared, None);
        self.centre(shared);
    }
}

/// Returns the position, from 0 at the bottom to 1, while the mouse or a key moves it. Bend springs back.
fn wheel(ui: &Ui, rect: Rect, source: Source, shown: f32) -> Option<f32> {
    const STEP: f32 = 1.0 / 16.0;
    let ((color, label), slot) =
        (theme::source_look(source), rect.with_max_y(rect.max.y - 14.0).shrink2(vec2(4.0, 0.0)));
    let response = ui.interact(rect, Id::unique(("wheel", source)), Sense::drag());
    let value = Some(f64::from(100.0 * shown).round());
    response
        .widget_info(|| WidgetInfo { value, ..WidgetInfo::labeled(Role::Slider, true, format!("{label} control")) });
    super::reading::describe_range(&response, [0.0, 100.0]);
    let steps = asked_steps(ui, &response);
    let is_down = |key| response.has_focus() && ui.input(|input| input.key_down(key));
    let by_keys = match source {
        Source::Bend => is_down(Key::ArrowUp).then_some(1.0).or(is_down(Key::ArrowDown).then_some(0.0)),
        _ => (steps != 0.0).then_some((shown + STEP * steps).clamp(0.0, 1.0)),
    };
    let track = slot.shrink2(vec2(3.0, 5.0));
    let held = response.interact_pointer_pos().filter(|_| response.dragged());
    let held = held.map(|pointer| ((track.max.y - pointer.y) / track.height()).clamp(0.0, 1.0)).or(by_keys);
    ui.painter().rect_filled(slot, theme::RADIUS, theme::CONTROL);
    ui.painter().hline(track.x_range(), track.max.y - held.unwrap_or(shown) * track.height(), (3.0, color));
    theme::text(
        ui,
        rect.center_bottom(),
        Align2::CENTER_BOTTOM,
        label,
        theme::small(),
        theme::SOFT_TEXT,
        rect.width() + 4.0,
    );
    held
}
