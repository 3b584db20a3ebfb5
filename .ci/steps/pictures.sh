#!/usr/bin/env bash
# Runs the commands in the docs, and holds our pictures of maps against Tiled's.
set -euo pipefail

need tiled python3-venv

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
"$work/venv/bin/pip" install --quiet --disable-pip-version-check pillow

"$work/venv/bin/python" .ci/steps/tiled.py "$WFCLAB"
"$work/venv/bin/python" scripts/docs.py "$WFCLAB" --check
