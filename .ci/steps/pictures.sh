#!/usr/bin/env bash
# Runs the commands in the docs, and holds our pictures of maps against Tiled's.
set -euo pipefail

if ! command -v tmxrasterizer >/dev/null || ! python3 -c 'import ensurepip' 2>/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends tiled python3-venv >/dev/null
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
"$work/venv/bin/pip" install --quiet --disable-pip-version-check pillow

cargo build --quiet --locked --release -p wfclab
wfclab=${CARGO_TARGET_DIR:-target}/release/wfclab
"$work/venv/bin/python" .ci/steps/tiled.py "$wfclab"
"$work/venv/bin/python" scripts/docs.py "$wfclab" --check
