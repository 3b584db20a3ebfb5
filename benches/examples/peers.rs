//! Compares wfclab with other libraries. It takes the flags of `wfclab bench`.
//!
//! ```text
//! cargo run --release -p wfclab-benches --example peers -- --filter Flowers
//! ```

fn main() -> std::process::ExitCode {
    wfclab_benches::registry().main()
}
