#!/usr/bin/env bash
# Installs the committed tree the two ways that a user would, and runs each binary elsewhere.
set -euo pipefail

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# One folder for both builds, so that the dependencies are compiled once.
export CARGO_TARGET_DIR=$TARGET/install

fail() {
    echo "install: $1" >&2
    exit 1
}

echo "== a game that wants only the solver"
cargo new --quiet --vcs none "$work/game"
cargo add --quiet --manifest-path "$work/game/Cargo.toml" --path generator
cargo tree --manifest-path "$work/game/Cargo.toml" --edges normal,build --prefix none >"$work/tree"
grep -q '^wfclab-model ' "$work/tree" || fail "the dependency tree lacks the model"
if grep -Ei '^(wfclab|wfclab-viewer|clap|toml|serde|tungstenite|[^ ]*(xml|image|png|gif)[^ ]*) ' "$work/tree"; then
    fail "the solver alone pulls in the crates above"
fi
cargo check --quiet --manifest-path "$work/game/Cargo.toml"

echo "== cargo install --git"
git clone --quiet "$root" "$work/clone"
git -C "$work/clone" switch --quiet -C installed
cargo install --quiet --locked --git "file://$work/clone" --root "$work/from-git"

echo "== cargo install from the packages"
(cd "$work/clone" && cargo package --quiet --locked --workspace --no-verify --target-dir "$work/packed")
mkdir "$work/crates"
patches=()
for package in "$work"/packed/package/*.crate; do
    name=$(basename "${package%-*}")
    mkdir "$work/crates/$name"
    tar -xzmf "$package" -C "$work/crates/$name" --strip-components 1
    case $name in
    wfclab-model | wfclab-seq | wfclab-par | wfclab-generator | wfclab-viewer)
        patches+=(--config "patch.crates-io.$name.path='$work/crates/$name'")
        ;;
    esac
done
(cd "$work" && cargo install --quiet --locked --path crates/wfclab --root from-packages "${patches[@]}")

echo "== both work from any folder, and draw the same"
mkdir "$work/elsewhere"
cd "$work/elsewhere"
for way in from-git from-packages; do
    "$work/$way/bin/wfclab" generate meadow --seed 1 --out "$way.png"
    "$work/$way/bin/wfclab" verify meadow "$way.png"
done
cmp from-git.png from-packages.png

# A packaged build loses the workspace's profiles. The two take turns and the best of each counts,
# so that a busy machine does not decide; a lost optimisation costs several times the margin.
echo "== the packaged build keeps its speed"
for _ in 1 2 3 4 5 6 7; do
    for way in from-git from-packages; do
        "$work/$way/bin/wfclab" generate meadow --size 160 --seed 1 --threads 1 --json --out timed.png |
            grep -Po '"solve_ns":\K\d+' >>"$way.ns"
    done
done
git_ns=$(sort -n from-git.ns | head -1)
packaged_ns=$(sort -n from-packages.ns | head -1)
echo "from git: $git_ns ns; from the packages: $packaged_ns ns"
((packaged_ns < 2 * git_ns)) || fail "the packaged build takes over twice as long"
