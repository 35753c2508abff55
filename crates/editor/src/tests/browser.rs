//! Finding presets, and keeping them in order.

use super::studio::Studio;
use egui::{Key, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use octavolt_files::library::Library;

/// With the browser open at three presets of the user's.
fn with_own_presets() -> Studio {
    let mut studio = Studio::new();
    studio.put(
        "a.toml",
        "version = 2\n# My note\nname = 'Alder'\nauthor = 'Zoë'\ncategory = 'Pad'\ntags = ['Mossy', 'Damp']",
    );
    studio.put("b.toml", "version = 2\nname = 'Birch'\nauthor = 'Yan'\ncategory = 'Lead'\ntags = 'MOSSY'");
    studio.put("c.toml", "version = 1\nname = 'Cedar'\ncategory = 'Bass'");
    studio.click_through("Browse; User");
    studio
}

fn listed(studio: &Studio) -> Vec<String> {
    studio.harness.query_all_by_role(Role::ListBoxOption).flat_map(|node| node.accesskit_node().label()).collect()
}

#[test]
fn presets_are_found_by_tag_and_author_and_sorted_by_each_column() {
    let mut studio = with_own_presets();
    for (button, expected) in [
        ("Favourite Birch", "Cedar Birch Alder"),
        ("Sort by name", "Alder Birch Cedar"),
        ("Sort by name", "Cedar Birch Alder"),
        ("Sort by author", "Birch Alder Cedar"),
        ("Sort by star", "Birch Cedar Alder"),
        ("Sort by tags", "Birch Alder Cedar"),
        ("Tag MOSSY", "Birch Alder"),
        ("Tag Damp", "Alder"),
        ("Tag Damp; Tag MOSSY; Sort by category", "Cedar Birch Alder"),
    ] {
        studio.click_through(button);
        assert_eq!(listed(&studio).join(" "), expected, "{button}");
    }
    studio.click("All");
    for (search, expected) in [("ZOË", "Alder"), ("mossy yan", "Birch"), ("cedar bass", "Cedar")] {
        studio.fill("Search", search);
        assert_eq!(listed(&studio), [expected]);
    }
}

#[test]
fn similar_sounds_start_with_the_preset_that_an_edit_came_from_and_stay_put() {
    let mut studio = Studio::new();
    studio.click("Browse");
    studio.fill("Search", "ladder bass");
    studio.click("Ladder Bass");
    studio.automate("Filter Cutoff=190");
    studio.click("Similar sounds");
    let ranked = listed(&studio);
    assert_eq!(ranked[0], "Ladder Bass");
    studio.key(Key::ArrowDown);
    assert!(listed(&studio) == ranked && studio.has(&format!("Preset: {}", ranked[1])));
}

#[test]
fn a_preset_gets_a_program_number_and_keeps_it_and_its_star_through_a_new_name() {
    let mut studio = with_own_presets();
    studio.put("programs.txt", "# Set one\n5 Birch\n7 = cedar\n");
    studio.click_through("Alder; Program…; Number 5; Favourite");
    assert_eq!(studio.read("programs.txt"), "# Set one\n5 Alder\n7 = cedar\n");
    studio.click("Sort by program");
    assert_eq!(listed(&studio), ["Alder", "Cedar", "Birch"]);

    studio.click("Rename…");
    studio.fill("Name", "birch");
    studio.click("Rename");
    assert!(studio.line_with("already a preset").is_some());
    studio.click_through("Dismiss; Rename…");
    studio.fill("Name", "Elm");
    studio.key(Key::Enter);
    assert!(studio.has("Preset: Elm") && studio.has("Program 5") && !studio.has("Alder"));
    assert!(studio.read("elm.toml").starts_with("version = 2\n# My note\nname = \"Elm\"\n"));
    assert!(studio.read("favourites.txt").ends_with("1\nElm\n"));

    studio.click_through("Delete…; Cancel");
    assert!(studio.has("Elm"));
    studio.click_through("Delete…; Delete");
    assert!(!studio.has("Elm") && studio.read(".trash/elm.toml").contains("My note"));
    assert_eq!(studio.read("programs.txt"), "# Set one\n7 = cedar\n");
}

#[test]
fn the_listed_presets_are_exported_and_come_back_by_import() {
    let (mut studio, place) = (with_own_presets(), tempfile::tempdir().unwrap());
    studio.click("Tag MOSSY");
    studio.choose_file("Export…", place.path());
    assert!(studio.line_with("Exported 2 presets").is_some());

    // This one has no dialog of the system's.
    let mut other = Studio::new();
    other.click_through("Browse; Import…");
    other.fill("Path", place.path().to_str().unwrap());
    other.key(Key::Enter);
    other.click_through("This folder; User");
    assert_eq!(listed(&other), ["Birch", "Alder"]);
}

#[test]
fn a_saved_preset_has_its_author_and_tags_and_the_next_one_starts_with_that_author() {
    let mut studio = Studio::new();
    studio.click("Save");
    studio.fill("Author", "Zoë");
    studio.fill("Tags, with commas between them", "mine; also mine");
    studio.click_through("Tag Warm; Save it; Next preset; Save; Save it");
    let library = Library::scan(Some(studio.folder.path().into()));
    assert_eq!(library.find("Init 2").unwrap().metadata.tags, ["mine", "also mine", "Warm"]);
    assert_eq!(library.entries.iter().filter(|entry| entry.metadata.author == "Zoë").count(), 2);
}

#[test]
fn words_that_run_leftwards_are_put_in_order() {
    assert_eq!(crate::fonts::in_visual_order("Pad בס עמוק 2"), "Pad עמוק בס 2");
}
