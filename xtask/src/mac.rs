//! What makes a folder a bundle that macOS loads.

use crate::project::{command, run};
use anyhow::Result;
use std::path::Path;

/// The bundler's own would give both formats its maker's identifier, and version 1.0.0.
fn property_list(format: &str) -> String {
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
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n{entries}  \
         <key>NSHighResolutionCapable</key><true/>\n</dict>\n</plist>\n"
    )
}

pub fn describe(bundle: &Path) -> Result<()> {
    let format = bundle.extension().unwrap_or_default().to_string_lossy();
    Ok(std::fs::write(bundle.join("Contents/Info.plist"), property_list(&format))?)
}

/// Ad hoc, with no identity. Apple's processors run no code without a signature.
pub fn sign(path: &Path) -> Result<()> {
    run(command("codesign --force --sign -").arg(path))?;
    run(command("codesign --verify --strict").arg(path))
}

/// Joins the same program for several processors.
pub fn join(parts: &[impl AsRef<Path>], whole: &Path) -> Result<()> {
    run(command("lipo -create -output").arg(whole).args(parts.iter().map(AsRef::as_ref)))
}
