//! The binary, end to end.

mod cases;
mod desk;
mod generate;
#[cfg(target_os = "linux")]
mod machine;
mod view;
