#!/usr/bin/env bash
# Fails if a program written against a release could stop compiling.
set -euo pipefail

releases=(b005025 e6f25f3 abc7ec2)
folders=(model solver-seq solver-par generator harness)

if ! command -v cargo-semver-checks >/dev/null; then
  cargo install --quiet --locked --debug cargo-semver-checks@0.52.0
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# describe TREE OUT: writes each crate's rustdoc as JSON, and a list of the features. All trees share
# one target folder, where cargo-semver-checks would check the dependencies anew for each crate.
describe() (
  cd "$1"
  mkdir "$2"
  packages=()
  for folder in "${folders[@]}"; do
    # A crate that a release did not have has nothing to keep yet.
    [[ -d $folder ]] || continue
    packages+=(--package "$(sed -n 's/^name = "\(.*\)"/\1/p' "$folder/Cargo.toml" | head -n 1)")
    sed -n "/^\[features\]/,/^\[/s/^\([a-z0-9_-]*\) = .*/$folder \1/p" "$folder/Cargo.toml"
  done >"$2/features"
  rm -rf "$TARGET/api/doc"
  RUSTC_BOOTSTRAP=1 \
    RUSTDOCFLAGS="-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow" \
    cargo doc --quiet --locked --lib --no-deps --all-features "${packages[@]}" --target-dir "$TARGET/api"
  mv "$TARGET"/api/doc/*.json "$2"
)

describe . "$work/now"
for release in "${releases[@]}"; do
  if ! git cat-file -e "$release" 2>/dev/null; then
    echo "public-api: this clone lacks commit $release; run git fetch --unshallow" >&2
    exit 1
  fi
  git archive --prefix="$release-source/" "$release" | tar -x -C "$work"
  describe "$work/$release-source" "$work/$release"
  if grep -vxFf "$work/now/features" "$work/$release/features"; then
    echo "public-api: $release had the features above" >&2
    exit 1
  fi
  for crate in "$work/$release"/*.json; do
    echo "${crate##*/} against $release"
    cargo semver-checks --release-type minor --baseline-rustdoc "$crate" --current-rustdoc "$work/now/${crate##*/}"
  done
done
