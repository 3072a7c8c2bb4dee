//! The `graybox` binary.

fn main() -> std::process::ExitCode {
    graybox::cli::run(&Vec::from_iter(std::env::args_os())).into()
}
