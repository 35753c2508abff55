//! Starts the `octavolt` command, whose code is in the library.

fn main() -> std::process::ExitCode {
    octavolt::run_command()
}
