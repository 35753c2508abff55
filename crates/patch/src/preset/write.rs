//! Writes a patch as a preset that reads back to the same bits.

use super::format::{ROUTE_KEYS, VERSION, amount_in_units};
use crate::names::{is_control, match_key};
use crate::param::ParamId;
use crate::patch::{Assets, Metadata, Patch};
use crate::spec::Section;
use crate::table::SLOTS;
use crate::values::Values;
use crate::waves::StoredWave;
use toml_edit::{Array, DocumentMut, InlineTable, Table, TomlError, Value, value};

/// The number of characters on each line of a wave's Base64.
const LINE_LENGTH: usize = 96;

/// Writes the parameters that differ from their defaults and the setup overrides, with the matrix as a list of routes.
pub fn to_text(patch: &Patch) -> String {
    let routes = (0..SLOTS).filter_map(|slot| route(&patch.values, slot));
    let is_written = |id: &ParamId| match id.setup_index() {
        Some(n) => patch.setup.values[n].is_some(),
        None => patch.values.get(*id) != id.spec().default && id.spec().section != Section::Slot,
    };
    write(patch, routes, ParamId::all().filter(is_written))
}

/// Writes every parameter and all patch data under `[parameters]`, including those at their defaults.
pub fn to_flat_text(patch: &Patch) -> String {
    write(patch, std::iter::empty(), ParamId::all())
}

/// Returns a preset's text with a new name, keeping its comments and its layout.
pub fn renamed(text: &str, name: &str) -> Result<String, TomlError> {
    let mut preset: DocumentMut = text.parse()?;
    let key = preset.iter().map(|(key, _)| key).find(|key| match_key(key) == "name").unwrap_or("name").to_owned();
    let decor = preset.get(&key).and_then(|old| old.as_value()).map(|old| old.decor().clone());
    let mut name = Value::from(name);
    *name.decor_mut() = decor.unwrap_or_default();
    preset[&key] = value(name);
    Ok(preset.to_string())
}

fn write(patch: &Patch, routes: impl Iterator<Item = InlineTable>, ids: impl Iterator<Item = ParamId>) -> String {
    let (assets, params, mut preset) = (&patch.assets, patch.params(), DocumentMut::new());
    let Metadata { name, category, description, author, tags, macros } = &patch.metadata;
    preset["version"] = value(VERSION);
    for (key, text) in [("name", name), ("category", category), ("description", description)] {
        preset[key] = value(string(text));
    }
    preset.extend((!author.is_empty()).then(|| ("author", string(author))));
    preset.extend((!tags.is_empty()).then(|| ("tags", Array::from_iter(tags))));
    preset["macros"] = value(Array::from_iter(macros));
    let mut routes = Array::from_iter(routes.map(|route| Value::from(route).decorated("\n    ", "")));
    routes.set_trailing_comma(true);
    routes.set_trailing("\n");
    preset["routes"] = value(routes);
    let parameters = ids.map(|id| (&id.spec().id, id.spec().range.display_exact(params.get(id))));
    preset["parameters"] = Table::from_iter(parameters).into();
    for (key, file) in [("scale", assets.tuning.scale()), ("mapping", assets.tuning.mapping())] {
        let table = file.map(|file| Table::from_iter([("name", string(&file.name)), ("text", string(&file.text))]));
        preset.extend(table.map(|table| (key, table)));
    }
    for (key, source, n) in Assets::wave_slots() {
        preset.extend(assets.waves(source)[n].as_ref().map(|wave| (key, wave_table(&wave.stored))));
    }
    preset.to_string()
}

/// Returns a TOML string, escaped if it has non-ASCII control characters, as `octavolt show` prints it to a terminal.
fn string(text: &str) -> Value {
    if !text.chars().any(|c| !c.is_ascii() && is_control(c)) {
        return text.into();
    }
    let escaped = String::from_iter(text.chars().map(|c| format!("\\U{:08x}", u32::from(c))));
    format!("\"{escaped}\"").parse().expect("a string of escapes is TOML")
}

fn wave_table(StoredWave { name, rate, span, data, loop_data }: &StoredWave) -> Table {
    let lines =
        |data: &str| Vec::from_iter(data.as_bytes().chunks(LINE_LENGTH).map(String::from_utf8_lossy)).join("\n");
    let span = Value::from_iter(span.map(|sample| sample as i64));
    let fields =
        [("name", string(name)), ("rate", i64::from(*rate).into()), ("span", span), ("data", lines(data).into())];
    fields.into_iter().chain((!loop_data.is_empty()).then(|| ("loop_data", lines(loop_data).into()))).collect()
}

/// Returns the controls of a matrix slot that differ from their defaults, or `None` if there are none.
fn route(values: &Values, slot: usize) -> Option<InlineTable> {
    let text_of = |id: ParamId| {
        let in_units = values.destination_of_amount(id).and_then(amount_in_units);
        // An amount is written in its destination's unit, unless it has fewer digits in per cent.
        let texts = in_units.iter().chain([&id.spec().range]).map(|range| range.display_exact(values.get(id)));
        texts.min_by_key(|text| text.find(' ').unwrap_or(text.len())).unwrap_or_default()
    };
    let controls = ROUTE_KEYS.into_iter().map(|(key, control)| (key, control.of(slot)));
    let changed = controls.filter(|&(_, id)| values.get(id) != id.spec().default);
    let mut route = InlineTable::from_iter([("slot", slot as i64 + 1)]);
    route.extend(changed.map(|(key, id)| (key, text_of(id))));
    (route.len() > 1).then_some(route)
}
