//! The editor's embedded typeface, with system fonts as the fallback for scripts that it lacks.

use egui::epaint::text::{FallbackRequest, FontInsert};
use egui::{Context, FontData, FontDefinitions, FontFamily};
use fontdb::{Database, FaceInfo, ID, Style};
use octavolt_runtime::lock;
use skrifa::{FontRef, MetadataProvider};
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

const MEDIUM_WEIGHT: u16 = 450;

/// The system's fonts, and their faces sorted by similarity to the editor's. They are listed on first use.
static SYSTEM_FONTS: LazyLock<(Database, Vec<ID>)> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_system_fonts();
    // The LastResort font covers every character, but only with a placeholder box.
    let mut faces = Vec::from_iter(database.faces().filter(|face| !face.post_script_name.contains("LastResort")));
    faces.sort_by_cached_key(|face| fallback_rank(face));
    let order = faces.into_iter().map(|face| face.id).collect();
    (database, order)
});

/// Returns a sort key that puts upright, sans-serif faces of medium weight first.
fn fallback_rank(face: &FaceInfo) -> impl Ord + use<> {
    let name = face.post_script_name.to_lowercase();
    let is_sans = ["sans", "ui", "gothic", "hei", "arial", "helvetica"].iter().any(|word| name.contains(word));
    let is_styled = face.style != Style::Normal || face.monospaced || face.stretch != Default::default();
    (is_styled, !is_sans, face.weight.0.abs_diff(MEDIUM_WEIGHT), name)
}

/// Lists the system's fonts. A background job calls this so that no frame has to wait for the list.
pub fn preload() {
    LazyLock::force(&SYSTEM_FONTS);
}

fn find_fallback(request: &FallbackRequest) -> Option<FontInsert> {
    /// The fonts that have been read. All windows share them, because a Chinese font takes 20 MB.
    static LOADED: LazyLock<Mutex<HashMap<ID, FontData>>> = LazyLock::new(Mutex::default);
    let ((database, order), character) = (&*SYSTEM_FONTS, request.cluster.chars().next()?);
    let has_glyph = |bytes: &[u8], index| {
        let font = FontRef::from_index(bytes, index).ok()?;
        font.outline_glyphs().get(font.charmap().map(character)?).map(drop)
    };
    let id = *order.iter().find(|&&id| database.with_face_data(id, has_glyph).flatten().is_some())?;
    let cached = lock(&LOADED).get(&id).cloned();
    let read = || database.with_face_data(id, |bytes, index| FontData::from_blob(Arc::new(bytes.to_vec()), index));
    let data = cached.or_else(read)?;
    lock(&LOADED).insert(id, data.clone());
    Some(FontInsert { name: database.face(id)?.post_script_name.clone(), data, families: Vec::new() })
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    let faces: [(_, &[u8]); 2] = [
        (FontFamily::Proportional, include_bytes!("../../../assets/fonts/Inter-Medium.otf")),
        (FontFamily::Monospace, include_bytes!("../../../assets/fonts/Inter-Bold.otf")),
    ];
    for (family, bytes) in faces {
        fonts.font_data.insert(family.to_string(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family.clone(), vec![family.to_string()]);
    }
    context.set_fonts(fonts);
    context.add_font_provider(Arc::new(find_fallback));
}

/// Reverses each run of Hebrew or Arabic words. egui shapes each word right to left, but orders words left to right.
pub fn in_visual_order(line: &str) -> Cow<'_, str> {
    let is_right_to_left =
        |word: &&str| word.contains(|c| matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fefc}'));
    if line.is_ascii() || !is_right_to_left(&line) {
        return line.into();
    }
    let mut words = Vec::from_iter(line.split(' '));
    words.chunk_by_mut(|a, b| is_right_to_left(a) && is_right_to_left(b)).for_each(<[_]>::reverse);
    words.join(" ").into()
}
