//! Checks the macOS code with clippy and validates the property lists. Linking would need Apple's SDK.

use crate::mac;
use crate::platform::{MACS, Platform};
use crate::project::{BUNDLES, Project};
use crate::setup;
use crate::shell::run;
use anyhow::Result;
use std::process::Command;

const READ_PROPERTIES: &str = "import plistlib, sys; print(plistlib.load(open(sys.argv[1], 'rb')))";

pub fn check(project: &Project) -> Result<()> {
    for triple in MACS {
        let mut clippy = Platform::prepare(triple)?.cargo("clippy --workspace --all-targets --all-features");
        // This override replaces the build script that compiles MTS-ESP's client against the SDK.
        clippy.arg("--config").arg(format!("target.{triple}.mtsclient.rustc-link-lib=[]"));
        run(clippy.args(["--", "-D", "warnings"]))?;
    }
    setup::system_packages("python3")?;
    for name in BUNDLES {
        let bundle = project.target("cross/macos").join(name);
        std::fs::create_dir_all(bundle.join("Contents"))?;
        mac::write_property_list(&bundle)?;
        run(Command::new("python3").args(["-c", READ_PROPERTIES]).arg(bundle.join("Contents/Info.plist")))?;
    }
    Ok(())
}
