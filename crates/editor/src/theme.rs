//! The editor's colours, fonts and spacing, and the functions that paint a line of text.

use egui::{Align2, Color32, Context, CornerRadius, FontId, Pos2, Rect, Stroke, TextStyle, Ui, Vec2, vec2};
use octavolt_patch::table::Source;
use octavolt_patch::{ParamId, Section};

/// The window's size in points, at a zoom of 100 %.
pub const SIZE: Vec2 = vec2(1200.0, 780.0);
/// The space between panels, and between a panel's edge and its content.
pub const GAP: f32 = 6.0;
pub const TITLE_HEIGHT: f32 = 30.0;
pub const KNOB_HEIGHT: f32 = 58.0;
pub const BUTTON_HEIGHT: f32 = 20.0;
pub const RADIUS: f32 = 4.0;

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub const BACKGROUND: Color32 = rgb(0x0e1015);
pub const PANEL: Color32 = rgb(0x1a1d25);
/// The recessed background of a display or a list.
pub const WELL: Color32 = rgb(0x0b0d11);
pub const CONTROL: Color32 = rgb(0x272b36);
pub const HOVER: Color32 = rgb(0x343a49);
pub const GRID: Color32 = rgb(0x1f232c);
pub const TEXT: Color32 = rgb(0xe4e8f0);
pub const SOFT_TEXT: Color32 = rgb(0xa9b2c4);
/// The text colour of an inactive control, which must stay readable.
pub const DIM_TEXT: Color32 = rgb(0x7f8798);
pub const DIM: Color32 = rgb(0x4a505e);

pub const AMBER: Color32 = rgb(0xffb454);
pub const SAND: Color32 = rgb(0xe3cf94);
pub const TEAL: Color32 = rgb(0x4fd6c0);
pub const CORAL: Color32 = rgb(0xff8a7a);
pub const VIOLET: Color32 = rgb(0xb79cff);
pub const LIME: Color32 = rgb(0xc9e265);
pub const BLUES: [Color32; 3] = [rgb(0x6cb6ff), rgb(0x6fe0f5), rgb(0x98a6ff)];
pub const MINTS: [Color32; 2] = [rgb(0x7be8a8), rgb(0xf2d16b)];
pub const PINKS: [Color32; 4] = [rgb(0xff8fd0), rgb(0xf29bff), rgb(0xffa6b0), rgb(0xffc2e8)];
pub const GREEN: Color32 = rgb(0x9fdc7c);
pub const RED: Color32 = rgb(0xff6b6b);

/// Returns the accent colour of a parameter's section.
pub fn accent(id: ParamId) -> Color32 {
    let panel = id.spec().panel;
    match id.spec().section {
        Section::Osc | Section::OscSync | Section::Master => AMBER,
        Section::Filter | Section::FilterPair | Section::FilterInput => TEAL,
        Section::Amp => CORAL,
        Section::Env => source_style(Source::ENVELOPES[panel]).0,
        Section::Lfo | Section::LfoDepth => source_style(Source::LFOS[panel]).0,
        Section::Shape => MINTS[panel],
        Section::ShapePoint => MINTS[panel / octavolt_dsp::shape::MAX_POINTS],
        Section::Macro => source_style(Source::MACROS[panel]).0,
        Section::Arp | Section::ArpStep => VIOLET,
        Section::Effect => GREEN,
        Section::Mixer | Section::Slot | Section::Voice | Section::Midi => SAND,
    }
}

/// Returns a source's colour and a name short enough for its chip.
pub fn source_style(source: Source) -> (Color32, &'static str) {
    match source {
        Source::Off => (DIM_TEXT, "Off"),
        Source::AmpEnv => (CORAL, "Amp"),
        Source::FilterEnv => (TEAL, "Filter"),
        Source::ModEnv => (VIOLET, "Mod"),
        Source::AuxEnv => (LIME, "Aux"),
        Source::Lfo1 => (BLUES[0], "LFO 1"),
        Source::Lfo2 => (BLUES[1], "LFO 2"),
        Source::Lfo3 => (BLUES[2], "LFO 3"),
        Source::Shape1 => (MINTS[0], "Shape 1"),
        Source::Shape2 => (MINTS[1], "Shape 2"),
        Source::Macro1 => (PINKS[0], "M1"),
        Source::Macro2 => (PINKS[1], "M2"),
        Source::Macro3 => (PINKS[2], "M3"),
        Source::Macro4 => (PINKS[3], "M4"),
        Source::Macro5 => (PINKS[0], "M5"),
        Source::Macro6 => (PINKS[1], "M6"),
        Source::Macro7 => (PINKS[2], "M7"),
        Source::Macro8 => (PINKS[3], "M8"),
        Source::Velocity => (rgb(0xf5e663), "Vel"),
        Source::ReleaseVelocity => (rgb(0xd6cf8a), "Lift"),
        Source::Key => (rgb(0xf0f0e0), "Key"),
        Source::Wheel => (rgb(0x8ee07a), "Wheel"),
        Source::Bend => (rgb(0xc3e86b), "Bend"),
        Source::ChannelPressure => (rgb(0xff9f5a), "Press"),
        Source::PolyPressure => (rgb(0xffc08f), "Poly"),
        Source::Slide => (rgb(0x7fe3ae), "CC 74"),
        Source::Breath => (rgb(0xb5e3e8), "Breath"),
        Source::Expression => (rgb(0xd9b8a0), "Expr"),
        Source::Random => (rgb(0xc5cbd8), "Rand"),
        Source::Random2 => (rgb(0xaab4cc), "Rand 2"),
        Source::Alternate => (rgb(0xd8c5e8), "Alt"),
        Source::Pedal => (rgb(0xe0b98a), "Pedal"),
        Source::CcA => (rgb(0x8fd6d0), "CC A"),
        Source::CcB => (rgb(0xa8c9f0), "CC B"),
    }
}

pub fn small() -> FontId {
    FontId::proportional(10.0)
}

pub fn body() -> FontId {
    FontId::proportional(11.0)
}

pub fn large() -> FontId {
    FontId::proportional(13.0)
}

pub fn bold(size: f32) -> FontId {
    // The editor needs no monospace font, so that family holds the bold face.
    FontId::monospace(size)
}

/// Paints a line of text, which is shrunk and then truncated if it exceeds `max_width`. Returns its bounds.
pub fn text(ui: &Ui, at: Pos2, anchor: Align2, line: &str, font: FontId, color: Color32, max_width: f32) -> Rect {
    let line = &*super::fonts::in_visual_order(line);
    let lay_out = |font: FontId| {
        let mut job = egui::text::LayoutJob::simple_singleline(line.to_owned(), font, color);
        job.wrap = egui::text::TextWrapping::truncate_at_width(max_width);
        ui.painter().layout_job(job)
    };
    let mut galley = lay_out(font.clone());
    if galley.elided {
        galley = lay_out(FontId { size: (font.size - 1.0).max(9.5), ..font });
    }
    let rect = anchor.anchor_size(at, galley.size());
    ui.painter().galley(rect.min, galley, color);
    rect
}

/// Paints a line of text aligned within `rect`, as [`text`] does.
pub fn text_in(ui: &Ui, rect: Rect, align: Align2, line: &str, font: FontId, color: Color32) -> Rect {
    text(ui, align.pos_in_rect(&rect), align, line, font, color, rect.width())
}

pub fn install(context: &Context) {
    super::fonts::install(context);
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        for text_style in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(text_style, FontId::proportional(12.0));
        }
        style.interaction.tooltip_delay = 0.7;
        style.interaction.selectable_labels = false;
        style.interaction.interact_radius = 0.0;
        style.spacing.tooltip_width = 260.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        let visuals = &mut style.visuals;
        (visuals.window_fill, visuals.extreme_bg_color, visuals.weak_text_color) = (PANEL, WELL, Some(DIM_TEXT));
        (visuals.window_stroke, visuals.selection.stroke) = (Stroke::new(1.0, DIM), Stroke::new(1.0, AMBER));
        visuals.selection.bg_fill = DIM;
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        for (state, fill) in [
            (&mut widgets.noninteractive, PANEL),
            (&mut widgets.inactive, CONTROL),
            (&mut widgets.hovered, HOVER),
            (&mut widgets.active, DIM),
            (&mut widgets.open, HOVER),
        ] {
            (state.bg_fill, state.weak_bg_fill, state.fg_stroke.color, state.expansion) = (fill, fill, TEXT, 0.0);
            state.corner_radius = CornerRadius::from(RADIUS);
        }
    });
}
