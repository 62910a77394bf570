fn main() -> std::process::ExitCode {
    zxp::run_command()
}
