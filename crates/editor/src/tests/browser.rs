//! Tests of the browser's search, sorting and preset management.

use super::app::TestApp;
use egui::{Key, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use octavolt_files::library::Library;

/// Returns an app whose browser lists three user presets.
fn with_user_presets() -> TestApp {
    let mut app = TestApp::new();
    app.write_file(
        "a.toml",
        "version = 2\n# My note\nname = 'Alder'\nauthor = 'Zoë'\ncategory = 'Pad'\ntags = ['Mossy', 'Damp']",
    );
    app.write_file("b.toml", "version = 2\nname = 'Birch'\nauthor = 'Yan'\ncategory = 'Lead'\ntags = 'MOSSY'");
    app.write_file("c.toml", "version = 1\nname = 'Cedar'\ncategory = 'Bass'");
    app.click_each("Browse; User");
    app
}

fn listed(app: &TestApp) -> Vec<String> {
    app.harness.query_all_by_role(Role::ListBoxOption).flat_map(|node| node.accesskit_node().label()).collect()
}

#[test]
fn presets_are_found_by_tag_and_author_and_sorted_by_each_column() {
    let mut app = with_user_presets();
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
        app.click_each(button);
        assert_eq!(listed(&app).join(" "), expected, "{button}");
    }
    app.click("All");
    for (search, expected) in [("ZOË", "Alder"), ("mossy yan", "Birch"), ("cedar bass", "Cedar")] {
        app.fill("Search", search);
        assert_eq!(listed(&app), [expected]);
    }
}

#[test]
fn similar_sounds_ranks_the_edited_preset_first_and_keeps_its_order() {
    let mut app = TestApp::new();
    app.click("Browse");
    app.fill("Search", "ladder bass");
    app.click("Ladder Bass");
    app.automate("Filter Cutoff=190");
    app.click("Similar sounds");
    let ranked = listed(&app);
    assert_eq!(ranked[0], "Ladder Bass");
    app.key(Key::ArrowDown);
    assert!(listed(&app) == ranked && app.has(&format!("Preset: {}", ranked[1])));
}

#[test]
fn a_preset_keeps_its_program_number_and_favourite_when_renamed() {
    let mut app = with_user_presets();
    app.write_file("programs.txt", "# Set one\n5 Birch\n7 = cedar\n");
    app.click_each("Alder; Program…; Number 5; Favourite");
    assert_eq!(app.read("programs.txt"), "# Set one\n5 Alder\n7 = cedar\n");
    app.click("Sort by program");
    assert_eq!(listed(&app), ["Alder", "Cedar", "Birch"]);

    app.click("Rename…");
    app.fill("Name", "birch");
    app.click("Rename");
    assert!(app.text_containing("already a preset").is_some());
    app.click_each("Dismiss; Rename…");
    app.fill("Name", "Elm");
    app.key(Key::Enter);
    assert!(app.has("Preset: Elm") && app.has("Program 5") && !app.has("Alder"));
    assert!(app.read("elm.toml").starts_with("version = 2\n# My note\nname = \"Elm\"\n"));
    assert!(app.read("favourites.txt").ends_with("1\nElm\n"));

    app.click_each("Delete…; Cancel");
    assert!(app.has("Elm"));
    app.click_each("Delete…; Delete");
    assert!(!app.has("Elm") && app.read(".trash/elm.toml").contains("My note"));
    assert_eq!(app.read("programs.txt"), "# Set one\n7 = cedar\n");
}

#[test]
fn exported_presets_can_be_imported() {
    let (mut app, folder) = (with_user_presets(), tempfile::tempdir().unwrap());
    app.click("Tag MOSSY");
    app.choose_file("Export…", folder.path());
    assert!(app.text_containing("Exported 2 presets").is_some());

    // The second app has no system dialog, so it uses the built-in one.
    let mut other = TestApp::new();
    other.click_each("Browse; Import…");
    other.fill("Path", folder.path().to_str().unwrap());
    other.key(Key::Enter);
    other.click_each("This folder; User");
    assert_eq!(listed(&other), ["Birch", "Alder"]);
}

#[test]
fn a_saved_preset_has_its_author_and_tags_and_the_next_one_starts_with_that_author() {
    let mut app = TestApp::new();
    app.click("Save");
    app.fill("Author", "Zoë");
    app.fill("Tags, with commas between them", "mine; also mine");
    app.click_each("Tag Warm; Save it; Next preset; Save; Save it");
    let library = Library::scan(Some(app.folder.path().into()));
    assert_eq!(library.find("Init 2").unwrap().metadata.tags, ["mine", "also mine", "Warm"]);
    assert_eq!(library.entries.iter().filter(|entry| entry.metadata.author == "Zoë").count(), 2);
}

#[test]
fn right_to_left_words_are_in_visual_order() {
    assert_eq!(crate::fonts::in_visual_order("Pad בס עמוק 2"), "Pad עמוק בס 2");
}
