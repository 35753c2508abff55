//! Plays the recipes in the guide, straight from their tables.

use crate::support::*;

#[test]
fn every_row_of_every_recipe_changes_the_patch_and_the_result_has_a_usable_level() {
    let (page, dir) = (std::fs::read_to_string(project_file("docs/guide/recipes.md")).unwrap(), TestDir::new());
    let chord = [48, 55, 60, 64];
    dir.write("chord.mid", midi_file_of(&[chord.map(|key| on(0.0, key)), chord.map(|key| off(2.0, key))].concat()));
    let recipes = Vec::from_iter(page.split("\n## ").skip(1));
    assert!(recipes.len() >= 12);
    for recipe in recipes {
        let name = recipe.lines().next().unwrap();
        let rows = recipe.lines().filter(|line| line.starts_with("| ")).skip(1);
        let settings = Vec::from_iter(rows.map(|row| Vec::from_iter(row.split('|').map(str::trim))[1..3].join("=")));
        let mut patch = octavolt_patch::Params::default();
        for (control, text) in settings.iter().filter_map(|setting| setting.split_once('=')) {
            let before = patch.clone();
            patch.set_text(control, text).unwrap();
            assert!(patch != before, "{name}: {control} is {text} already");
        }
        let options = settings.iter().flat_map(|setting| ["--set", setting]);
        let peak = db(stereo_peak(&dir.render(&Vec::from_iter(options.chain(["chord.mid"])))));
        assert!((-18.0..-1.0).contains(&peak), "{name} peaks at {peak:.1} dBFS");
    }
}
