//! Formats the output of `octavolt presets`, `models` and `params`.

use super::console::warn;
use octavolt_dsp::osc::{MODELS, ModelInfo};
use octavolt_files::library::{self, Library};
use octavolt_patch::{ParamId, Scope, Section, table::Slot};
use std::fmt::Write;

/// Lists the presets' names, with their categories and descriptions if `with_details` is set.
pub fn presets(with_details: bool) -> String {
    let library = Library::scan(library::user_folder());
    library.problems.iter().chain(&library.warnings).for_each(|problem| warn(problem));
    let line = |metadata: &octavolt_patch::Metadata| match with_details {
        true => format!("{:<22} {:<11} {}\n", metadata.name, metadata.category, metadata.description),
        false => format!("{}\n", metadata.name),
    };
    library.entries.iter().map(|entry| line(&entry.metadata)).collect()
}

pub fn models() -> String {
    let line = |model: &ModelInfo| {
        let controls = [if model.has_waves { "Wave and PW." } else { "" }, model.controls].join(" ");
        format!("{}\t{}\t{}\t{}\n", model.name, model.family, model.description, controls.trim())
    };
    MODELS.iter().map(line).collect()
}

pub fn params() -> String {
    let line = |id: ParamId| {
        let spec = id.spec();
        format!("{:<26} {:<12} {}\n", spec.name, spec.range.display(spec.default), range(id))
    };
    format!("{:<26} {:<12} Range\n", "Name", "Default") + &ParamId::all().map(line).collect::<String>()
}

fn range(id: ParamId) -> String {
    if id.is(Slot::Destination) {
        "Off, or any parameter that can be modulated".into()
    } else {
        id.spec().range.describe()
    }
}

/// Returns the parameter reference in Markdown. A control that is on several panels gets one row, named for the first.
pub fn params_page() -> String {
    let mut page = String::from(
        "# Parameter reference\n\n\
         `octavolt params --markdown` writes this page from the parameter table.\n\n\
         In presets and saved projects, a parameter's id is its name in lower case with underscores, such as\n\
         `osc_1_fm_mode`. A choice's id is formed in the same way. The Mod column says how the matrix can modulate\n\
         a parameter: *voice* means separately for each note, and *shared* means only from LFOs, shapes, macros and\n\
         channel controllers. A control that is on several panels is listed once, with each default if they differ.\n",
    );
    let mut group = "";
    for id in (0..).map_while(ParamId::from_index) {
        let instances: Vec<ParamId> = ParamId::all().filter(|&other| other.is(id)).collect();
        if instances[0] != id {
            continue;
        }
        let spec = id.spec();
        let heading = match spec.section {
            Section::Osc | Section::OscSync => "Osc 1, 2 and 3",
            Section::Filter => "Filter and Filter 2",
            Section::Env => "Amp, Filter, Mod and Aux envelopes",
            Section::Lfo | Section::LfoDepth => "LFO 1, 2 and 3",
            Section::Slot => "Matrix 1 to 32",
            Section::Shape | Section::ShapePoint => "Shape 1 and 2, each with 32 points",
            Section::Arp | Section::ArpStep => "Arpeggiator, with 16 steps",
            _ => spec.group,
        };
        if std::mem::replace(&mut group, heading) != heading {
            let _ = write!(
                page,
                "\n## {heading}\n\n| Name | Range | Default | Mod | What it does |\n|---|---|---|---|---|\n"
            );
        }
        let mut defaults: Vec<String> = instances.iter().map(|id| id.spec().range.display(id.spec().default)).collect();
        if defaults.iter().all(|default| *default == defaults[0]) {
            defaults.truncate(1);
        } else if spec.section == Section::ShapePoint {
            defaults.truncate(5);
        }
        let scope = match spec.scope {
            Scope::None => "",
            Scope::Effect => "shared",
            _ => "voice",
        };
        let _ =
            writeln!(page, "| {} | {} | {} | {scope} | {} |", spec.name, range(id), defaults.join(", "), spec.tooltip);
    }
    page
}
