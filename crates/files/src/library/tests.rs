//! Tests scanning, saving, renaming, importing and exporting presets, and the favourites and programs files.

use super::*;
use octavolt_patch::table;

fn named(name: &str) -> Patch {
    Patch { metadata: Metadata { name: name.into(), ..Metadata::default() }, ..Patch::default() }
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
    let library = Library::scan(Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/stored/v1")));
    assert_eq!(Vec::from_iter(library.favourites), ["Electric Piano", "Stored"]);
}

#[test]
fn favourites_that_cannot_be_read_are_not_replaced() {
    for text in [&b"# Octavolt favourites, version 2\nReese\n"[..], b"Reese\0Wobble\n", b"Tr\xe8s lent\n"] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(favourites::FILE), text).unwrap();
        let library = Library::scan(Some(folder.path().into()));
        assert_eq!(library.problems.len() + library.warnings.len(), 1);
        assert!(favourites::set(folder.path(), "Quill", true).is_err());
        assert_eq!(std::fs::read(folder.path().join(favourites::FILE)).unwrap(), text);
    }
}

fn programs_of(library: &Library) -> Vec<(u8, &str)> {
    library.programs.iter().map(|(&number, entry)| (number, entry.metadata.name.as_str())).collect()
}

fn with_programs(text: &str) -> Library {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(programs::FILE), text).unwrap();
    Library::scan(Some(folder.path().into()))
}

#[test]
fn version_1_programs_load() {
    let library = Library::scan(Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/stored/v1")));
    assert_eq!(programs_of(&library), [(3, "Deep Sub"), (128, "Stored")]);
}

#[test]
fn a_program_is_read_however_its_line_is_written() {
    for line in
        ["7 Poly 80", " 007\tpoly 80 ", "7 = \"Poly 80\"", "7: POLY 80", "7. Poly 80", "7,Poly 80", "7 - Poly 80"]
    {
        for header in ["version 1", "Version = 1", ""] {
            let library = with_programs(&format!("{header}\n\n{line}"));
            assert_eq!((programs_of(&library), &library.problems), (vec![(7, "Poly 80")], &vec![]), "{line}");
        }
    }
}

#[test]
fn an_invalid_line_is_reported_and_the_other_programs_load() {
    let cases = [
        ("0 Quill", "from 1 to 128"),
        ("129 Quill", "from 1 to 128"),
        ("Quill", "from 1 to 128"),
        ("5", "program 5 has no preset"),
        ("5 Quil", "did you mean \"Quill\""),
        ("1 Quill", "program 1 has a preset already"),
        ("version one", "not a number"),
    ];
    for (line, cause) in cases {
        let library = with_programs(&format!("version 1\n1 Reese\n{line}\n2 Wobble"));
        assert_eq!(programs_of(&library), [(1, "Reese"), (2, "Wobble")]);
        let [problem] = &library.problems[..] else { panic!("{:?}", library.problems) };
        assert!(problem.contains("programs.txt: line 3: ") && problem.contains(cause), "{problem}");
    }
    let newer = with_programs("version 2\n1 Reese");
    assert!(newer.programs.is_empty() && newer.problems[0].contains("newer Octavolt"));
}

#[test]
fn every_factory_preset_is_listed() {
    assert_eq!(Library::scan(None).entries.len(), FACTORY.files().count());
}

#[test]
fn favourites_that_are_set_concurrently_are_all_kept() {
    let folder = tempfile::tempdir().unwrap();
    std::thread::scope(|scope| {
        for instance in 0..2 {
            let folder = folder.path();
            scope.spawn(move || {
                (0..10).for_each(|n| _ = favourites::set(folder, &format!("{instance} {n}"), true).unwrap())
            });
        }
    });
    assert_eq!(favourites::read(folder.path()).unwrap().0.len(), 20);
}

#[test]
fn each_of_many_presets_is_listed_with_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = |n: usize| folder.path().join(format!("{n}.toml"));
    (0..300).for_each(|n| std::fs::write(file(n), format!("version = 1\nname = 'Number {n}'")).unwrap());
    let library = Library::scan(Some(folder.path().into()));
    (0..300).for_each(|n| assert_eq!(library.file_of(&format!("Number {n}")), Some(&*file(n))));
}

#[test]
fn a_scan_skips_waves_and_notices_a_changed_file() {
    let folder = tempfile::tempdir().unwrap();
    let damaged_wave =
        format!("[osc_1_sample]\nname = 'x'\nrate = 1\nspan = [0, 1]\ndata = '''\n{}'''", "????\n".repeat(99_999));
    for name in ["First", "Renamed"] {
        std::fs::write(folder.path().join("a.toml"), format!("version = 1\nname = '{name}'\n{damaged_wave}")).unwrap();
        let library = Library::scan(Some(folder.path().into()));
        assert!(library.problems.is_empty() && library.find(name).unwrap().load().is_err());
    }
}

#[cfg(unix)]
#[test]
fn a_preset_is_listed_once_however_many_links_lead_to_it() {
    let [folder, elsewhere] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let deep = folder.path().join("a/b/c/d/e/f");
    std::fs::create_dir_all(&deep).unwrap();
    for parent in [&deep, elsewhere.path()] {
        std::fs::write(parent.join("mine.toml"), "version = 1").unwrap();
    }
    let links = [
        (".".as_ref(), "loop"),
        (&*deep.join("mine.toml"), "again.toml"),
        (elsewhere.path(), "one"),
        (elsewhere.path(), "two"),
    ];
    links.into_iter().for_each(|(target, name)| std::os::unix::fs::symlink(target, folder.path().join(name)).unwrap());
    let library = Library::scan(Some(folder.path().into()));
    let users = library.entries.iter().filter(|entry| matches!(entry.origin, Origin::User(_)));
    assert_eq!(Vec::from_iter(users.map(|entry| entry.metadata.name.as_str())), ["mine", "mine"]);
}

#[test]
fn import_and_export_replace_nothing_and_are_idempotent() {
    let [own, source, target] = [(); 3].map(|()| tempfile::tempdir().unwrap());
    let preset = |name: &str, glide: u32| format!("version = 1\nname = '{name}'\n[parameters]\nglide = {glide}");
    std::fs::create_dir(source.path().join("deep")).unwrap();
    std::fs::write(own.path().join("mine.toml"), preset("Mine", 1)).unwrap();
    let files =
        [("a", preset("Mine", 2)), ("b", preset("Mine", 1)), ("deep/c", preset("Reese", 3)), ("d", "oops".into())];
    files.iter().for_each(|(name, text)| std::fs::write(source.path().join(format!("{name}.toml")), text).unwrap());
    let scan = || Library::scan(Some(own.path().into()));
    let counts =
        |report: exchange::CopyReport| [report.copied, report.renamed, report.duplicates, report.problems.len()];
    assert_eq!(counts(scan().import(source.path()).unwrap()), [2, 2, 1, 1]);
    assert_eq!(counts(scan().import(source.path()).unwrap()), [0, 0, 3, 1]);
    let glide = |name| scan().find(name).unwrap().load().unwrap().values.plain(table::Voice::Glide).round();
    assert_eq!(["Mine", "Mine 2", "Reese 2"].map(glide), [1.0, 2.0, 3.0]);
    assert!(scan().file_of("Reese 2").unwrap().ends_with("deep/reese-2.toml"));

    std::fs::write(target.path().join("mine.toml"), "Not a preset").unwrap();
    let entries = ["Mine", "Reese"].map(|name| scan().find(name).unwrap().clone());
    assert_eq!(counts(exchange::export(&entries, target.path()).unwrap()), [2, 1, 0, 0]);
    assert_eq!(counts(exchange::export(&entries, target.path()).unwrap()), [0, 0, 2, 0]);
    assert_eq!(std::fs::read_to_string(target.path().join("mine.toml")).unwrap(), "Not a preset");
}

#[test]
fn renaming_changes_only_the_name_however_it_is_written() {
    for head in ["", "NAME='Old' # Mine\r\n", "name = '''\nOld'''\n", "description = '''\nname = x'''\nname = 'Old'\n"]
    {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("old.toml"), format!("version = 1\n{head}[parameters]\nglide = 5")).unwrap();
        let library = Library::scan(Some(folder.path().into()));
        let (entry, mut expected) = library.find("Old").map(|entry| (entry, entry.load().unwrap())).unwrap();
        expected.metadata.name = "New \"音\"".into();
        library.rename(entry, &expected.metadata.name).unwrap();
        let library = Library::scan(library.folder);
        assert!(library.find_exactly("Old").is_err(), "{head}");
        assert!(library.find("New 音").unwrap().load().unwrap() == expected, "{head}");
    }
}

#[test]
fn a_factory_presets_nearest_neighbours_are_mostly_of_its_category() {
    let entries = Library::scan(None).entries;
    let same_category = |entry: &Entry| {
        let mut others = Vec::from_iter(entries.iter().map(|other| (other.features.distance(&entry.features), other)));
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others[1..=3].iter().filter(|other| other.1.metadata.category == entry.metadata.category).count()
    };
    let fraction = entries.iter().map(same_category).sum::<usize>() as f64 / (3 * entries.len()) as f64;
    println!("figure: of a preset's three nearest, the fraction in its category: {fraction:.2}");
    assert!(fraction > 0.55, "{fraction}");
}
