#!/usr/bin/env bash
# Fails if a program written against a release could stop compiling.
set -euo pipefail

releases=(b005025 e6f25f3)

if ! command -v cargo-semver-checks >/dev/null; then
  cargo install --quiet --locked --debug cargo-semver-checks@0.51.0
fi
for release in "${releases[@]}"; do
  # A crate that the release did not have has nothing to keep yet.
  packages=()
  for manifest in {model,solver-seq,solver-par,generator,harness}/Cargo.toml; do
    if git cat-file -e "$release:$manifest" 2>/dev/null; then
      packages+=(--package "$(sed -n 's/^name = "\(.*\)"/\1/p' "$manifest" | head -n 1)")
    fi
  done
  if ((${#packages[@]} == 0)); then
    echo "public-api: this clone lacks commit $release; run git fetch --unshallow" >&2
    exit 1
  fi
  cargo semver-checks --baseline-rev "$release" --release-type minor --all-features "${packages[@]}"
done
