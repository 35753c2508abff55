//! Layout by cutting strips off rectangles. The window's size in points is fixed, so every position is fixed too.

use super::theme::{self, BUTTON_HEIGHT, GAP, TITLE_HEIGHT};
use egui::{Align2, Color32, Rect, Ui, pos2, vec2};

pub trait RectCut {
    /// Removes a strip and a [`GAP`] from the left, and returns the strip. The other `cut_` methods work likewise.
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// Splits the rectangle into `N` equal columns with `gap` between them.
    fn columns<const N: usize>(self, gap: f32) -> [Rect; N];
    fn rows<const N: usize>(self, gap: f32) -> [Rect; N];
    /// Returns a vertically centred strip of a button's height.
    fn button_strip(self) -> Rect;
    /// Returns two strips of a button's height, stacked and vertically centred.
    fn button_pair(self) -> [Rect; 2];
}

impl RectCut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let strip = self.with_max_x(self.min.x + width);
        self.min.x += width + GAP;
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip = self.with_min_x(self.max.x - width);
        self.max.x -= width + GAP;
        strip
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let strip = self.with_max_y(self.min.y + height);
        self.min.y += height + GAP;
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip = self.with_min_y(self.max.y - height);
        self.max.y -= height + GAP;
        strip
    }

    fn columns<const N: usize>(self, gap: f32) -> [Rect; N] {
        let edge = |n: usize| (self.min.x + n as f32 * (self.width() + gap) / N as f32).round();
        std::array::from_fn(|n| self.with_min_x(edge(n)).with_max_x(edge(n + 1) - gap))
    }

    fn rows<const N: usize>(self, gap: f32) -> [Rect; N] {
        let edge = |n: usize| (self.min.y + n as f32 * (self.height() + gap) / N as f32).round();
        std::array::from_fn(|n| self.with_min_y(edge(n)).with_max_y(edge(n + 1) - gap))
    }

    fn button_strip(self) -> Rect {
        Rect::from_center_size(self.center(), vec2(self.width(), BUTTON_HEIGHT))
    }

    fn button_pair(self) -> [Rect; 2] {
        Rect::from_center_size(self.center(), vec2(self.width(), 2.0 * BUTTON_HEIGHT + 4.0)).rows(4.0)
    }
}

/// Paints a panel's background and title. Returns the rest of its title bar, for controls, and its body.
pub fn panel_frame(ui: &Ui, rect: Rect, title: &str, accent: Color32) -> (Rect, Rect) {
    ui.painter().rect_filled(rect, theme::RADIUS + 2.0, theme::PANEL);
    let (bar, body) = rect.shrink2(vec2(GAP, 0.0)).split_top_bottom_at_y(rect.min.y + TITLE_HEIGHT);
    let at = pos2(bar.min.x + 3.0, bar.center().y);
    let title = theme::text(ui, at, Align2::LEFT_CENTER, &title.to_uppercase(), theme::bold(11.0), accent, bar.width());
    (bar.with_min_x((title.max.x + GAP).round()).button_strip(), body.with_max_y(body.max.y - 4.0))
}

/// Paints a line of secondary text in the centre of `rect`.
pub fn caption(ui: &Ui, rect: Rect, text: &str) {
    theme::text_in(ui, rect, Align2::CENTER_CENTER, text, theme::body(), theme::SOFT_TEXT);
}
