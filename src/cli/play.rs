//! `octavolt play`: the plugin and its editor without a host.

use anyhow::Result;

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct PlayArgs {
    /// Audio and MIDI options; `octavolt play --help` lists them
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    options: Vec<String>,
}

#[cfg(feature = "standalone")]
pub fn run(args: PlayArgs) -> Result<()> {
    let arguments = std::iter::once("octavolt play".to_owned()).chain(args.options);
    let succeeded = nice_plug::prelude::nice_export_standalone_with_args::<crate::plugin::Octavolt, _>(arguments);
    anyhow::ensure!(succeeded, "the audio device or the window could not be opened");
    Ok(())
}

#[cfg(not(feature = "standalone"))]
pub fn run(_: PlayArgs) -> Result<()> {
    anyhow::bail!(
        "this build cannot play live; build it with `--features standalone`, which on Linux needs the ALSA and JACK headers"
    )
}
