//! Writes a preset that reads back to the same bits.

use super::format::{ROUTE_KEYS, VERSION, amount_in_units};
use crate::patch::host::{HostLayout, HostSpec};
use crate::patch::param::ParamId;
use crate::patch::scale::Kind;
use crate::patch::sound::{Assets, Patch};
use crate::patch::spec::Section;
use crate::patch::table::{SLOTS, Slot};
use crate::patch::values::Values;
use crate::patch::waves::StoredWave;

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn assignment(key: &str, kind: &Kind, value: i32) -> String {
    format!("{key} = {}", quoted(&kind.exact(value)))
}

pub fn to_text(patch: &Patch) -> String {
    let values = &patch.values;
    let routes = (0..SLOTS).filter_map(|slot| route(values, slot));
    let changed = ParamId::all().filter(|&id| is_changed(values, id) && id.spec().section != Section::Slot);
    write(patch, routes, changed.map(|id| assignment(&id.spec().id, &id.spec().kind, values.get(id))))
}

/// The same with exactly the parameters that a host sees, the routes' and the companions among them.
pub fn to_flat_text(patch: &Patch, layout: &HostLayout) -> String {
    let line = |spec: &HostSpec| {
        let own = spec.share_of(patch.values.get(spec.param)).filter(|&own| own != spec.default)?;
        Some(assignment(&spec.id, &spec.kind, own))
    };
    write(patch, std::iter::empty(), layout.specs().iter().filter_map(line))
}

fn write(patch: &Patch, routes: impl Iterator<Item = String>, parameters: impl Iterator<Item = String>) -> String {
    let Patch { about, assets, .. } = patch;
    let mut lines = vec![format!("version = {VERSION}")];
    for (key, text) in [("name", &about.name), ("category", &about.category), ("description", &about.description)] {
        lines.push(format!("{key} = {}", quoted(text)));
    }
    lines.push(format!("macros = [{}]", about.macros.each_ref().map(|name| quoted(name)).join(", ")));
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
