//! `cargo xtask dist`: the archive of a release.

use crate::project::{BUNDLES, Project, command, copy, remove, run, text_output};
use crate::setup;
use anyhow::{Context, Result};
use cargo_metadata::{CargoOpt, DependencyKind, MetadataCommand, Package};
use std::collections::{BTreeMap, BTreeSet};
use std::env::consts::{ARCH, EXE_SUFFIX, OS};

const PAPERS: [&str; 4] = ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"];

pub fn pack(project: &Project) -> Result<()> {
    let name = format!("octavolt-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let (dist, folder) = (project.target("dist"), project.target("dist").join(&name));
    remove(&folder)?;
    std::fs::create_dir_all(&folder)?;
    for (bundle, name) in project.bundle()?.iter().zip(BUNDLES) {
        copy(bundle, &folder.join(name))?;
    }
    // Only the command is built with the system's audio, so the bundles do not depend on that.
    setup::system_packages(setup::AUDIO_HEADERS)?;
    run(&mut command("cargo build --locked --release --bin octavolt --features standalone"))?;
    copy(&project.binary(), &folder.join(format!("octavolt{EXE_SUFFIX}")))?;
    PAPERS.into_iter().try_for_each(|paper| copy(paper.as_ref(), &folder.join(paper)))?;
    std::fs::write(folder.join("THIRD-PARTY.txt"), notices()?)?;

    let extension = if cfg!(windows) { "zip" } else { "tar.gz" };
    let (unfinished, archive) = (format!("unfinished.{extension}"), dist.join(format!("{name}.{extension}")));
    run(command("tar -a -cf").args([&unfinished, &name]).current_dir(&dist))?;
    std::fs::rename(dist.join(unfinished), &archive)?;
    println!("Wrote {}", archive.display());
    Ok(())
}

/// The crates that the command is built from on this platform. The bundles use some of them.
fn dependencies() -> Result<Vec<Package>> {
    let platform = text_output(&mut command("rustc --print host-tuple"))?;
    let options = ["--filter-platform", platform.trim()].map(String::from);
    let metadata = MetadataCommand::new().features(CargoOpt::AllFeatures).other_options(options).exec()?;
    let graph = metadata.resolve.as_ref().context("Cargo gave no dependencies")?;
    let (mut found, mut waiting) = (BTreeSet::new(), Vec::from_iter(&graph.root));
    while let Some(id) = waiting.pop() {
        let linked =
            graph[id].deps.iter().filter(|edge| edge.dep_kinds.iter().any(|use_| use_.kind == DependencyKind::Normal));
        waiting.extend(linked.map(|edge| &edge.pkg).filter(|&id| found.insert(id)));
    }
    Ok(metadata.packages.iter().filter(|package| found.contains(&package.id)).cloned().collect())
}

/// Each crate with its licence and its source, and then each licence text once.
fn notices() -> Result<String> {
    let mut list = "Octavolt contains the typeface Inter (OFL-1.1) and these crates, unchanged.\n\n".to_owned();
    let mut texts = BTreeMap::from([(std::fs::read_to_string("assets/fonts/OFL.txt")?, vec!["Inter".to_owned()])]);
    for Package { name, version, license, repository, authors, manifest_path, .. } in dependencies()? {
        let license = license.with_context(|| format!("{name} names no licence"))?;
        list += &format!("{name} {version}; {license}; {}; {}\n", repository.unwrap_or_default(), authors.join(", "));
        for entry in manifest_path.with_file_name("").read_dir_utf8()? {
            let entry = entry?;
            let is_licence =
                ["LICEN", "COPY", "NOTICE"].iter().any(|start| entry.file_name().to_uppercase().starts_with(start));
            if is_licence && entry.path().is_file() {
                let text = String::from_utf8_lossy(&std::fs::read(entry.path())?).trim().replace('\r', "");
                texts.entry(text).or_default().push(name.to_string());
            }
        }
    }
    Ok(texts.iter().fold(list, |all, (text, users)| format!("{all}\n==== {} ====\n\n{text}\n", users.join(", "))))
}
