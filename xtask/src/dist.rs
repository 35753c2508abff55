//! Implements `cargo xtask dist`, which builds the archive of a release.

use crate::platform::{MACS, Platform};
use crate::project::Project;
use crate::shell::{command, copy, remove, run};
use crate::{mac, setup};
use anyhow::{Context, Result, ensure};
use cargo_metadata::{CargoOpt, DependencyKind, MetadataCommand, Package};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The files and folders that go into the archive beside the binaries. A folder is copied with its subfolders.
const DOCUMENTS: [&str; 6] = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"];

/// Packs a release for `target`, or else for this machine (on a Mac, a universal one). Returns the packed folder.
pub fn pack(project: &Project, target: Option<&str>) -> Result<PathBuf> {
    let platforms = match target {
        Some(triple) => vec![Platform::prepare(triple)?],
        None if cfg!(target_os = "macos") => MACS.into_iter().map(Platform::prepare).collect::<Result<_>>()?,
        None => vec![Platform::host()?],
    };
    let (first, system) = (&platforms[0], platforms[0].system());
    ensure!(system != "macos" || cfg!(target_os = "macos"), "an archive for macOS can be made only on a Mac");
    ensure!(system != "linux" || first.is_host, "an archive for {} can be made only there", first.triple);
    let architecture = if platforms.len() > 1 { "universal" } else { first.architecture() };
    let name = format!("octavolt-{}-{system}-{architecture}", env!("CARGO_PKG_VERSION"));
    let folder = project.target("dist").join(&name);
    remove(&folder)?;
    std::fs::create_dir_all(&folder)?;

    setup::system_packages(setup::COMPILER)?;
    let library = project.target("dist").join(first.library());
    build(project, &platforms, "--lib", first.library(), &library)?;
    project.bundle_into(&folder, first, &library)?;
    remove(&library)?;
    // Only the command is built with the audio backends, so that the bundles do not link to them.
    if system == "linux" {
        setup::system_packages(setup::AUDIO_HEADERS)?;
    }
    let program = first.program("octavolt");
    build(project, &platforms, "--bin octavolt --features standalone", &program, &folder.join(&program))?;
    if system == "macos" {
        mac::sign(&folder.join(program))?;
    }
    DOCUMENTS.into_iter().try_for_each(|document| copy(document.as_ref(), &folder.join(document)))?;
    std::fs::write(folder.join("THIRD-PARTY.txt"), notices(first)?)?;
    archive(&project.target("dist"), &name, system == "windows")?;
    Ok(folder)
}

/// Builds the artifact `name` for each platform, and writes it to `result`, as a universal binary if there are two.
fn build(project: &Project, platforms: &[Platform], selection: &str, name: &str, result: &Path) -> Result<()> {
    for platform in platforms {
        run(&mut platform.cargo(&format!("build --release --package octavolt {selection}")))?;
    }
    match &Vec::from_iter(platforms.iter().map(|platform| project.artifact(platform, name)))[..] {
        [only] => copy(only, result),
        parts => mac::make_universal(parts, result),
    }
}

fn archive(parent: &Path, name: &str, is_zip: bool) -> Result<()> {
    let extension = if is_zip { "zip" } else { "tar.gz" };
    let (temporary, archive) = (format!("unfinished.{extension}"), parent.join(format!("{name}.{extension}")));
    remove(&parent.join(&temporary))?;
    let mut packer = if cfg!(windows) {
        // Use Windows' own tar, which writes ZIP files. Git's tar does not, and may come first on PATH.
        let mut tar = Command::new(Path::new(&std::env::var("SystemRoot")?).join("System32/tar.exe"));
        tar.args(["-a", "-cf"]);
        tar
    } else if is_zip {
        setup::system_packages("zip")?;
        command("zip -q -r")
    } else {
        command("tar -czf")
    };
    run(packer.args([&temporary, name]).current_dir(parent))?;
    std::fs::rename(parent.join(temporary), &archive)?;
    println!("Wrote {}", archive.display());
    Ok(())
}

/// Returns the crates that the command links on this platform. The bundles link a subset of them.
fn dependencies(platform: &Platform) -> Result<Vec<Package>> {
    let options = ["--filter-platform", &platform.triple].map(String::from);
    let metadata = MetadataCommand::new().features(CargoOpt::AllFeatures).other_options(options).exec()?;
    let graph = metadata.resolve.as_ref().context("Cargo gave no dependencies")?;
    let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(&graph.root));
    while let Some(id) = pending.pop() {
        let linked =
            graph[id].deps.iter().filter(|edge| edge.dep_kinds.iter().any(|use_| use_.kind == DependencyKind::Normal));
        pending.extend(linked.map(|edge| &edge.pkg).filter(|&id| found.insert(id)));
    }
    Ok(metadata.packages.iter().filter(|package| found.contains(&package.id)).cloned().collect())
}

/// Returns the third-party notices: each crate with its licence and repository, then each distinct licence text.
fn notices(platform: &Platform) -> Result<String> {
    let mut list = "Octavolt contains the typeface Inter (OFL-1.1) and these crates, unchanged.\n\n".to_owned();
    let mut texts = BTreeMap::from([(std::fs::read_to_string("assets/fonts/OFL.txt")?, vec!["Inter".to_owned()])]);
    for Package { name, version, license, repository, authors, manifest_path, .. } in dependencies(platform)? {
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
