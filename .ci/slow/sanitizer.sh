#!/usr/bin/env bash
# Runs the code that threads share, the `unsafe` parts among it, under the thread sanitizer.
set -euo pipefail

# The standard library is built too, or else its own locks would look like races.
rustup component add rust-src
need llvm

# A thief reads a slot of crossbeam's deque before it knows whether the slot is its to take, and drops the
# value if not. That race is by design.
suppressions=$(mktemp)
trap 'rm -f "$suppressions"' EXIT
echo 'race_top:crossbeam_deque::deque::Buffer' >"$suppressions"

RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=thread TSAN_OPTIONS="halt_on_error=1 suppressions=$suppressions" \
  timeout 1800 cargo test --locked -Zbuild-std --target "$(rustc --print host-tuple)" \
  --target-dir "$TARGET/sanitizer" -p wfclab-par --lib --test behaviour -- \
  frontier::tests::it panic_tests:: placing:: wavefront:: batches:: hooks:: threads:: at_any_thread_count
