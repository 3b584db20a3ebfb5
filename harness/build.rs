//! Tells the harness which compiler, flags and commit built it, for the record.

use std::path::Path;
use std::process::Command;

fn output(program: &str, args: &[&str]) -> Option<String> {
    let output = Command::new(program).args(args).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The commit that `cargo package` noted.
fn packaged_commit() -> Option<String> {
    let info = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    Some(info.split_once("\"sha1\"")?.1.split('"').nth(1)?.get(..12)?.to_owned())
}

fn checked_out_commit() -> Option<String> {
    // A copy of the crate may lie inside somebody else's repository.
    output("git", &["ls-files", "--error-unmatch", "build.rs"])?;
    let head_log = output("git", &["rev-parse", "--git-path", "logs/HEAD"])?;
    let sources =
        ["src", "../model/src", "../solver-seq/src", "../solver-par/src", "../generator/src"];
    for path in sources.iter().chain([&head_log.as_str()]).filter(|it| Path::new(it).exists()) {
        println!("cargo::rerun-if-changed={path}");
    }
    let commit = output("git", &["rev-parse", "--short=12", "HEAD"])?;
    let status = [&["--no-optional-locks", "status", "--porcelain", "--"], &sources[..]].concat();
    Some(if output("git", &status)?.is_empty() { commit } else { commit + " with changes" })
}

/// The options that bear on speed. Others may hold a path, which a record must not.
fn build_flags() -> String {
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    let mut flags = vec![format!("opt-level={}", variable("OPT_LEVEL"))];
    let names = ["target-cpu", "target-feature", "lto", "codegen-units", "opt-level"];
    for flag in variable("CARGO_ENCODED_RUSTFLAGS").split('\x1f') {
        let flag = flag.trim_start_matches("-C").trim_start_matches("--codegen=");
        flags.extend(names.iter().any(|name| flag.starts_with(name)).then(|| flag.to_owned()));
    }
    // Cargo does not tell a build script of these, unless they come from the environment.
    for (name, setting) in [("lto", "LTO"), ("codegen-units", "CODEGEN_UNITS")] {
        let setting = format!("CARGO_PROFILE_{}_{setting}", variable("PROFILE").to_uppercase());
        println!("cargo::rerun-if-env-changed={setting}");
        flags.extend(std::env::var(setting).map(|value| format!("{name}={value}")));
    }
    flags.join(" ")
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let compiler = std::env::var("RUSTC").ok().and_then(|rustc| output(&rustc, &["--version"]));
    let commit = packaged_commit().or_else(checked_out_commit);
    println!("cargo::rustc-env=WFCLAB_COMPILER={}", compiler.as_deref().unwrap_or("unknown"));
    println!("cargo::rustc-env=WFCLAB_BUILD_FLAGS={}", build_flags());
    println!("cargo::rustc-env=WFCLAB_COMMIT={}", commit.as_deref().unwrap_or("unknown"));
}
