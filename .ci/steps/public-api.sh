#!/usr/bin/env bash
# Fails if a program written against the last release could stop compiling.
set -euo pipefail

last_release=b005025

if ! command -v cargo-semver-checks >/dev/null; then
  cargo install --quiet --locked --debug cargo-semver-checks@0.51.0
fi
# A crate that the release did not have has nothing to keep yet.
packages=()
for manifest in {model,solver-seq,solver-par,generator,harness}/Cargo.toml; do
  if git cat-file -e "$last_release:$manifest" 2>/dev/null; then
    packages+=(--package "$(sed -n 's/^name = "\(.*\)"/\1/p' "$manifest" | head -n 1)")
  fi
done
if ((${#packages[@]} == 0)); then
  echo "public-api: this clone lacks commit $last_release; run git fetch --unshallow" >&2
  exit 1
fi
cargo semver-checks --baseline-rev "$last_release" --release-type minor --all-features "${packages[@]}"
