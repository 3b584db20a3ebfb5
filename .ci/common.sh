# shellcheck shell=bash
# What .ci/run and .ci/release share. Their steps run in the root, with these exports.

step() { printf '\n=== %s (at %d s)\n' "$*" "$SECONDS"; }

# Installs those of these Debian packages that are missing.
need() {
  local package missing=()
  for package; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
export -f need

TARGET=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export TARGET WFCLAB=$TARGET/release/wfclab

# Each kind of sample is where its variable says, or else in ../shared, or else here.
find_samples() {
  local samples=$PWD
  [[ ! -d ../shared/standard-samples ]] || samples=$(realpath ../shared)
  export WFCLAB_SAMPLES=${WFCLAB_SAMPLES:-$samples/standard-samples}
  export WFCLAB_HARD_SETS=${WFCLAB_HARD_SETS:-$samples/hard-sets}
  export WFCLAB_MAPS=${WFCLAB_MAPS:-$samples/real-maps}
  export WFCLAB_TILE_FOLDERS=${WFCLAB_TILE_FOLDERS:-$samples/tile-folders}
  export WFCLAB_LEVELS=${WFCLAB_LEVELS:-$samples/levels}
  [[ -d $WFCLAB_SAMPLES && -d $WFCLAB_HARD_SETS && -d $WFCLAB_MAPS ]] || scripts/get-samples.sh
}

# Builds $WFCLAB, and runs each script in a folder.
run_steps() {
  local script
  step "the release build"
  cargo build --locked --release
  for script in "$1"/*.sh; do
    step "$script"
    bash "$script"
  done
  step "all passed"
}
