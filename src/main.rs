//! The `sinewright` command.

fn main() -> std::process::ExitCode {
    sinewright::cli::main()
}
