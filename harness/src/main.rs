//! The `wfclab` command. Each of its commands is a file in `commands`.

fn main() -> std::process::ExitCode {
    wfclab::internal::main()
}
