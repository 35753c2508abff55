//! Names as people type them, and what they have typed as a message shows it.

use unicode_normalization::UnicodeNormalization;

/// The characters of a typed text that a message repeats.
const LONGEST_QUOTE: usize = 64;

/// What is the same in every encoding and letter case of a name.
pub fn normalize_name(name: &str) -> String {
    if name.is_ascii() {
        name.trim().to_ascii_lowercase()
    } else {
        name.trim().nfkc().collect::<String>().to_lowercase()
    }
}

/// A name's letters and digits in lower case: what two spellings of it have in common. It can be empty.
pub fn match_key(name: &str) -> String {
    let mut letters = normalize_name(name);
    letters.retain(|c| c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c));
    letters
}

/// The id of a parameter or a choice: its name's words in lower case, joined by underscores.
pub fn id_of(name: &str) -> String {
    let name = normalize_name(name);
    Vec::from_iter(name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())).join("_")
}

/// Whether a character could give a terminal orders, or turn the text after it round.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// With every control character written out.
pub fn escaped(text: &str) -> String {
    text.chars().map(|c| if is_control(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// In quotation marks, escaped, and cut if it is long.
pub fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(LONGEST_QUOTE).map_or(text.len(), |(end, _)| end);
    format!("\"{}{}\"", escaped(&text[..end]), if end < text.len() { "…" } else { "" })
}

/// The end of an error message that names the nearest of `names`, or nothing if none is near.
pub fn suggestion<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let typed = match_key(&typed.chars().take(LONGEST_QUOTE).collect::<String>());
    let likeness = |name: &str| {
        let letters = match_key(name);
        // A name's last word says what it is, and those before it only whose.
        let is_last_word = name.rsplit(' ').next().is_some_and(|word| match_key(word) == typed);
        let bonus = if typed.len() > 2 && letters.contains(&typed) { 0.5 } else { 0.0 };
        strsim::normalized_damerau_levenshtein(&typed, &letters).max(if is_last_word { 0.9 } else { 0.0 }) + bonus
    };
    let nearest = names.into_iter().map(|name| (likeness(name), name));
    let nearest = nearest.reduce(|best, next| if next.0 > best.0 { next } else { best });
    nearest
        .filter(|(likeness, _)| *likeness >= 0.4 && !typed.is_empty())
        .map_or(String::new(), |(_, name)| format!("; did you mean {}?", quoted(name)))
}
