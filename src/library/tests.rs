use super::*;

fn named(name: &str) -> Patch {
    Patch { about: About { name: name.into(), ..About::default() }, ..Patch::default() }
}

#[test]
fn a_name_never_becomes_a_path_and_no_preset_replaces_another() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("presets");
    let mut library = Library::scan(Some(folder.clone()));
    let names = ["../escape", "/escape", "a/b", "a\\b", "a b", "..", "CON", "nul.txt", "C:x", "音", "favourites"];
    for name in names {
        library.save(&named(name), false).unwrap();
    }
    for name in names {
        assert_eq!(library.file_of(name).and_then(Path::parent), Some(&*folder), "{name}");
    }
    assert_eq!([root.path(), &folder].map(|folder| folder.read_dir().unwrap().count()), [1, names.len()]);
    assert!(library.save(&named("A B"), false).is_err() && library.save(&named("A B"), true).is_ok());
}

#[test]
fn a_broken_file_is_reported_and_hides_no_other() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("broken.toml"), "version = 1\nname = ").unwrap();
    std::fs::write(folder.path().join("Whole.TOML"), "version = 1").unwrap();
    let library = Library::scan(Some(folder.path().into()));
    assert!(library.find("whole").is_ok());
    assert!(matches!(&library.problems[..], [problem] if problem.contains("broken.toml: line 2")));
}

#[test]
fn version_1_favourites_load() {
    let library = Library::scan(Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/v1")));
    assert_eq!(Vec::from_iter(library.favourites), ["Electric Piano", "Stored"]);
}

#[test]
fn favourites_that_cannot_be_read_are_not_replaced() {
    for text in ["# Octavolt favourites, version 2\nReese\n", "Reese\0Wobble\n"] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(FAVOURITES), text).unwrap();
        let mut library = Library::scan(Some(folder.path().into()));
        assert!(library.problems.len() == 1 && library.toggle_favourite("Quill").is_err());
        assert_eq!(std::fs::read_to_string(folder.path().join(FAVOURITES)).unwrap(), text);
    }
}
