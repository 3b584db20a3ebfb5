//! The binary, end to end.

mod bench;
mod cases;
mod generate;
#[cfg(target_os = "linux")]
mod hard;
mod machine;
mod programs;
mod records;
mod scratch;
mod view;
