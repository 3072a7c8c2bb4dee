//! The `graybox` binary.

fn main() -> std::process::ExitCode {
    graybox_cli::run()
}
