//! Implements `octavolt play`, which runs the plugin and its editor without a host.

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
    #[cfg(unix)]
    quit_on_signals()?;
    let arguments = std::iter::once("octavolt play".to_owned()).chain(args.options);
    let succeeded = nice_plug::prelude::nice_export_standalone_with_args::<crate::plugin::Octavolt, _>(arguments);
    anyhow::ensure!(succeeded, "the audio device or the window could not be opened");
    Ok(())
}

/// Exits on SIGINT, SIGTERM and SIGHUP. nice-plug catches Ctrl-C, but ignores it while its window is open. Threads
/// inherit this signal mask, so the signals reach the thread started here instead.
#[cfg(all(unix, feature = "standalone"))]
fn quit_on_signals() -> Result<()> {
    use nix::sys::signal::{SigSet, Signal};
    let signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP]);
    signals.thread_block()?;
    std::thread::spawn(move || signals.wait().map(|signal| std::process::exit(128 + signal as i32)));
    Ok(())
}

#[cfg(not(feature = "standalone"))]
pub fn run(_: PlayArgs) -> Result<()> {
    anyhow::bail!(
        "this build cannot play live; build it with `--features standalone`, which on Linux needs the ALSA and JACK headers"
    )
}
