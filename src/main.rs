//! The `notegrade` program.

fn main() -> std::process::ExitCode {
    notegrade::cli::run()
}
