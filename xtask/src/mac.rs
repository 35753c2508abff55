//! Provides what macOS requires of a bundle: its property list, its signature and universal binaries.

use crate::shell::{command, run};
use anyhow::Result;
use std::path::{Path, PathBuf};

/// Replaces a bundle's `Info.plist`. The bundler writes version 1.0.0 and its own identifier for both formats.
pub fn write_property_list(bundle: &Path) -> Result<()> {
    let format = bundle.extension().unwrap_or_default().to_string_lossy();
    let version = env!("CARGO_PKG_VERSION");
    let texts = [
        ("CFBundleExecutable", "Octavolt"),
        ("CFBundleIdentifier", &format!("org.octavolt.octavolt.{format}")),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        ("CFBundleName", "Octavolt"),
        ("CFBundlePackageType", "BNDL"),
        ("CFBundleShortVersionString", version),
        ("CFBundleSignature", "????"),
        ("CFBundleVersion", version),
        ("LSMinimumSystemVersion", env!("MACOSX_DEPLOYMENT_TARGET")),
    ];
    let entries: String =
        texts.iter().map(|(key, text)| format!("  <key>{key}</key><string>{text}</string>\n")).collect();
    let xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n{entries}  \
         <key>NSHighResolutionCapable</key><true/>\n</dict>\n</plist>\n"
    );
    Ok(std::fs::write(bundle.join("Contents/Info.plist"), xml)?)
}

/// Gives each macOS bundle among `bundles` its `Info.plist` and its signature. Other bundles are left alone.
pub fn finish_bundles(bundles: &[PathBuf]) -> Result<()> {
    let mut mac_bundles = bundles.iter().filter(|bundle| bundle.join("Contents/Info.plist").exists());
    mac_bundles.try_for_each(|bundle| write_property_list(bundle).and_then(|()| sign(bundle)))
}

/// Signs ad hoc, without an identity. Apple silicon runs no unsigned code.
pub fn sign(path: &Path) -> Result<()> {
    run(command("codesign --force --sign -").arg(path))?;
    run(command("codesign --verify --strict").arg(path))
}

/// Merges builds for several architectures into one universal binary.
pub fn make_universal(parts: &[PathBuf], output: &Path) -> Result<()> {
    run(command("lipo -create -output").arg(output).args(parts))
}
