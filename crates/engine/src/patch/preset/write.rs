//! Writes a preset that reads back to the same bits.

use super::format::{ROUTE_KEYS, VERSION, amount_in_units};
use crate::patch::names::is_control;
use crate::patch::param::ParamId;
use crate::patch::scale::Kind;
use crate::patch::sound::{Assets, Patch, stored_macros};
use crate::patch::spec::Section;
use crate::patch::table::{SLOTS, Slot};
use crate::patch::values::Values;
use crate::patch::waves::StoredWave;

/// TOML itself leaves some control characters as they are, so a text with those is escaped here.
fn quoted(text: &str) -> String {
    if !text.chars().any(|c| !c.is_ascii() && is_control(c)) {
        return toml::Value::from(text).to_string();
    }
    let plain = |c: char| !is_control(c) && c != '"' && c != '\\';
    let escaped = text.chars().map(|c| if plain(c) { c.to_string() } else { format!("\\u{:04x}", u32::from(c)) });
    format!("\"{}\"", escaped.collect::<String>())
}

fn text_list(key: &str, texts: &[String]) -> String {
    format!("{key} = [{}]", Vec::from_iter(texts.iter().map(|text| quoted(text))).join(", "))
}

fn base64_block(key: &str, data: &str) -> String {
    let rows: Vec<_> = data.as_bytes().chunks(96).map(String::from_utf8_lossy).collect();
    format!("{key} = '''\n{}\n'''", rows.join("\n"))
}

fn assignment(key: &str, kind: &Kind, value: i32) -> String {
    format!("{key} = {}", quoted(&kind.exact(value)))
}

pub fn to_text(patch: &Patch) -> String {
    let values = &patch.values;
    let routes = (0..SLOTS).filter_map(|slot| route(values, slot));
    let changed = ParamId::all().filter(|&id| patch.states(id) && id.spec().section != Section::Slot);
    write(patch, routes, changed.map(|id| assignment(&id.spec().id, &id.spec().kind, values.get(id))))
}

/// The same with every parameter and all patch data under `[parameters]`, also where they are at their defaults.
pub fn to_flat_text(patch: &Patch) -> String {
    let line = |id: ParamId| assignment(&id.spec().id, &id.spec().kind, patch.values.get(id));
    write(patch, std::iter::empty(), ParamId::all().map(line))
}

fn write(patch: &Patch, routes: impl Iterator<Item = String>, parameters: impl Iterator<Item = String>) -> String {
    let Patch { about, assets, .. } = patch;
    let mut lines = vec![format!("version = {VERSION}")];
    for (key, text) in [("name", &about.name), ("category", &about.category), ("description", &about.description)] {
        lines.push(format!("{key} = {}", quoted(text)));
    }
    lines.extend((!about.author.is_empty()).then(|| format!("author = {}", quoted(&about.author))));
    lines.extend((!about.tags.is_empty()).then(|| text_list("tags", &about.tags)));
    lines.push(text_list("macros", stored_macros(&about.macros)));
    lines.push("routes = [".into());
    lines.extend(routes);
    lines.extend(["]".into(), "\n[parameters]".into()]);
    lines.extend(parameters);
    for (key, file) in [("scale", assets.tuning.scale()), ("mapping", assets.tuning.mapping())] {
        if let Some(file) = file {
            lines.push(format!("\n[{key}]\nname = {}\ntext = {}", quoted(&file.name), quoted(&file.text)));
        }
    }
    for (key, material, n) in Assets::places() {
        if let Some(wave) = &assets.waves(material)[n] {
            let StoredWave { name, rate, span, data, loop_data } = &wave.stored;
            lines.push(format!("\n[{key}]\nname = {}\nrate = {rate}\nspan = {span:?}", quoted(name)));
            lines.push(base64_block("data", data));
            lines.extend((!loop_data.is_empty()).then(|| base64_block("loop_data", loop_data)));
        }
    }
    lines.join("\n") + "\n"
}

fn is_changed(values: &Values, id: ParamId) -> bool {
    values.get(id) != id.spec().default
}

fn route(values: &Values, slot: usize) -> Option<String> {
    let controls = ROUTE_KEYS.map(|(key, control)| (key, control.of(slot)));
    let field = |(key, id): (&str, ParamId)| {
        let mut text = id.spec().kind.exact(values.get(id));
        if let Some(kind) = values.destination(slot).and_then(amount_in_units).filter(|_| id == Slot::Amount.of(slot)) {
            // The destination's own unit, unless the amount is a round share of the travel.
            text = std::cmp::min_by_key(kind.exact(values.get(id)), text, |text| {
                text.len() - text.trim_start_matches(|c| c != ' ').len()
            });
        }
        format!("{key} = {}", quoted(&text))
    };
    let fields: Vec<String> = controls.into_iter().filter(|&(_, id)| is_changed(values, id)).map(field).collect();
    (!fields.is_empty()).then(|| format!("    {{ slot = {}, {} }},", slot + 1, fields.join(", ")))
}
