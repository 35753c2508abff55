//! Writes a preset that reads back to the same bits.

use super::{VERSION, amount_in_units};
use crate::patch::table::{SLOTS, Slot};
use crate::patch::{Assets, ParamId, Patch, StoredWave, Values};

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// `is_flat` writes the routes as the parameters that a host sees.
pub fn to_text(Patch { about, values, assets }: &Patch, is_flat: bool) -> String {
    let mut lines = vec![format!("version = {VERSION}")];
    for (key, text) in [("name", &about.name), ("category", &about.category), ("description", &about.description)] {
        lines.push(format!("{key} = {}", quoted(text)));
    }
    lines.push(format!("macros = [{}]", about.macros.each_ref().map(|name| quoted(name)).join(", ")));
    lines.push("routes = [".into());
    lines.extend((0..SLOTS).filter(|_| !is_flat).filter_map(|slot| route(values, slot)));
    lines.extend(["]".into(), "\n[parameters]".into()]);
    for id in ParamId::all().filter(|&id| is_changed(values, id) && (is_flat || id.spec().group != "Matrix")) {
        lines.push(format!("{} = {}", id.spec().id, quoted(&id.spec().kind.exact(values.get(id)))));
    }
    for (key, file) in [("scale", assets.tuning.scale()), ("mapping", assets.tuning.mapping())] {
        if let Some(file) = file {
            lines.push(format!("\n[{key}]\nname = {}\ntext = {}", quoted(&file.name), quoted(&file.text)));
        }
    }
    for (key, material, n) in Assets::places() {
        if let Some(StoredWave { name, rate, span, data }) = assets.waves(material)[n].as_ref().map(|wave| &wave.stored)
        {
            let rows: Vec<_> = data.as_bytes().chunks(96).map(String::from_utf8_lossy).collect();
            lines.push(format!(
                "\n[{key}]\nname = {}\nrate = {rate}\nspan = {span:?}\ndata = '''\n{}\n'''",
                quoted(name),
                rows.join("\n")
            ));
        }
    }
    lines.join("\n") + "\n"
}

fn is_changed(values: &Values, id: ParamId) -> bool {
    values.get(id) != id.spec().default
}

fn route(values: &Values, slot: usize) -> Option<String> {
    let controls = [Slot::Source, Slot::Scaler, Slot::Amount, Slot::Destination].map(|control| control.of(slot));
    let field = |id: ParamId| {
        let mut text = id.spec().kind.exact(values.get(id));
        if let Some(kind) = values.destination(slot).and_then(amount_in_units).filter(|_| id == Slot::Amount.of(slot)) {
            // The destination's own unit, unless the amount is a round share of the travel.
            text = std::cmp::min_by_key(kind.exact(values.get(id)), text, |text| {
                text.len() - text.trim_start_matches(|c| c != ' ').len()
            });
        }
        format!("{} = {}", id.spec().label.to_lowercase(), quoted(&text))
    };
    let fields: Vec<String> = controls.into_iter().filter(|&id| is_changed(values, id)).map(field).collect();
    (!fields.is_empty()).then(|| format!("    {{ slot = {}, {} }},", slot + 1, fields.join(", ")))
}
