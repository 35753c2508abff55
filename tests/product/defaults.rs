//! Tests of the defaults that the user has stored for new instances.

use crate::support::*;

in_both_formats!(stored_defaults_apply_to_a_new_instance_but_not_to_a_saved_project,);

fn stored_defaults_apply_to_a_new_instance_but_not_to_a_saved_project<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    let (project, plain_note) = (open::<P>("").save(), play_sine("", &[on(0.0, 61)], 0.3));
    let defaults = folder.join("defaults");
    std::fs::create_dir(&defaults).unwrap();
    for name in ["editor.json", "setup.txt", "bindings.txt"] {
        std::fs::copy(project_file("tests/stored/v2/defaults").join(name), defaults.join(name)).unwrap();
    }

    let mut new = open::<P>(SINE);
    assert_eq!(new.state()["fields"]["editor_scale"], "125");
    let audio = new.render(&[on(0.0, 61)], 0.3).left;
    assert_near(measured_key(&audio, 0.1, 0.3), 60.0 + 7.0196 - 0.32, 0.01);
    new.render(&[cc(0.0, 74, 0)], 0.01);
    assert_eq!(["Bend Range", "Filter Cutoff"].map(|name| new.text(name)), ["7 st", "20 Hz"]);

    let mut old = open::<P>("");
    assert!(old.load(&project) && old.save() == project);
    assert!(old.set(SINE).render(&[on(0.0, 61)], 0.3).left == plain_note);

    std::fs::write(defaults.join("setup.txt"), "version = 9").unwrap();
    let mut new = open::<P>("");
    assert!(new.text("Bend Range") == "2 st" && new.state()["fields"]["editor_scale"] == "125");
}
