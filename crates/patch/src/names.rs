//! Matches names as users type them, and quotes typed text safely in messages.

use unicode_normalization::UnicodeNormalization;

/// The number of characters of a typed text that a message quotes.
const MAX_QUOTE_CHARS: usize = 64;

/// Returns a name trimmed, in Unicode's NFKC form and in lower case, for comparing.
pub fn normalize_name(name: &str) -> String {
    if name.is_ascii() {
        name.trim().to_ascii_lowercase()
    } else {
        name.trim().nfkc().collect::<String>().to_lowercase()
    }
}

/// Returns only a name's letters and digits, in lower case, for loose matching. The result can be empty.
pub fn match_key(name: &str) -> String {
    let mut key = normalize_name(name);
    key.retain(|c| c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c));
    key
}

/// Returns the id of a parameter or a choice: the words of its name in lower case, joined by underscores.
pub fn id_of(name: &str) -> String {
    let name = normalize_name(name);
    Vec::from_iter(name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())).join("_")
}

/// Returns whether a character is a terminal control code, or changes the direction of the text after it.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Replaces every control character with its escape sequence.
pub fn escaped(text: &str) -> String {
    text.chars().map(|c| if is_control(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// Returns a text escaped, truncated if it is long, and in quotation marks.
pub fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(MAX_QUOTE_CHARS).map_or(text.len(), |(end, _)| end);
    format!("\"{}{}\"", escaped(&text[..end]), if end < text.len() { "…" } else { "" })
}

/// Returns "; did you mean …?" with the closest of `names`, or an empty string if none is close.
pub fn suggestion<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let typed = match_key(&typed.chars().take(MAX_QUOTE_CHARS).collect::<String>());
    let similarity = |name: &str| {
        let key = match_key(name);
        // The last word of a name, such as "Cutoff", says what the control is, so typing it alone scores highly.
        let is_last_word = name.rsplit(' ').next().is_some_and(|word| match_key(word) == typed);
        let bonus = if typed.len() > 2 && key.contains(&typed) { 0.5 } else { 0.0 };
        strsim::normalized_damerau_levenshtein(&typed, &key).max(if is_last_word { 0.9 } else { 0.0 }) + bonus
    };
    let nearest = names.into_iter().map(|name| (similarity(name), name));
    let nearest = nearest.reduce(|best, next| if next.0 > best.0 { next } else { best });
    nearest
        .filter(|(similarity, _)| *similarity >= 0.4 && !typed.is_empty())
        .map_or(String::new(), |(_, name)| format!("; did you mean {}?", quoted(name)))
}
