//! The `octavolt` command.

fn main() -> std::process::ExitCode {
    octavolt::run_command()
}
