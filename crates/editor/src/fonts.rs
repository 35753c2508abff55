//! The editor's typeface, and the system's for the scripts that it lacks.

use egui::epaint::text::{FallbackRequest, FontInsert};
use egui::{Context, FontData, FontDefinitions, FontFamily};
use fontdb::{Database, FaceInfo, ID, Style};
use octavolt_runtime::lock;
use skrifa::{FontRef, MetadataProvider};
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

const MEDIUM_WEIGHT: u16 = 450;

/// The system's fonts, and their faces with those most like the editor's own first. They are listed only when one is needed.
static SYSTEM: LazyLock<(Database, Vec<ID>)> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_system_fonts();
    // A last resort has a box for every character.
    let mut faces = Vec::from_iter(database.faces().filter(|face| !face.post_script_name.contains("LastResort")));
    faces.sort_by_cached_key(|face| unlikeness(face));
    let order = faces.into_iter().map(|face| face.id).collect();
    (database, order)
});

fn unlikeness(face: &FaceInfo) -> impl Ord + use<> {
    let name = face.post_script_name.to_lowercase();
    let is_plain = ["sans", "ui", "gothic", "hei", "arial", "helvetica"].iter().any(|word| name.contains(word));
    let is_odd = face.style != Style::Normal || face.monospaced || face.stretch != Default::default();
    (is_odd, !is_plain, face.weight.0.abs_diff(MEDIUM_WEIGHT), name)
}

/// Lists the system's fonts now, so that no frame has to.
pub fn prepare() {
    LazyLock::force(&SYSTEM);
}

fn from_system(request: &FallbackRequest) -> Option<FontInsert> {
    /// Every window shares them, since one for Chinese has 20 MB.
    static LOADED: LazyLock<Mutex<HashMap<ID, FontData>>> = LazyLock::new(Mutex::default);
    let ((database, order), letter) = (&*SYSTEM, request.cluster.chars().next()?);
    let has_letter = |bytes: &[u8], index| {
        let font = FontRef::from_index(bytes, index).ok()?;
        font.outline_glyphs().get(font.charmap().map(letter)?).map(drop)
    };
    let id = *order.iter().find(|&&id| database.with_face_data(id, has_letter).flatten().is_some())?;
    let known = lock(&LOADED).get(&id).cloned();
    let read = || database.with_face_data(id, |bytes, index| FontData::from_blob(Arc::new(bytes.to_vec()), index));
    let data = known.or_else(read)?;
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
    context.add_font_provider(Arc::new(from_system));
}

/// egui turns each Hebrew or Arabic word round, but lays the words out from the left. This puts them in order.
pub fn in_visual_order(line: &str) -> Cow<'_, str> {
    let is_leftwards = |word: &&str| word.contains(|c| matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fefc}'));
    if line.is_ascii() || !is_leftwards(&line) {
        return line.into();
    }
    let mut words = Vec::from_iter(line.split(' '));
    words.chunk_by_mut(|a, b| is_leftwards(a) && is_leftwards(b)).for_each(<[_]>::reverse);
    words.join(" ").into()
}
