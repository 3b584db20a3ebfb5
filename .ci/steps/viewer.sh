#!/usr/bin/env bash
# Lints and type-checks the viewer's page, then drives it in headless Chromium.
set -euo pipefail

if [[ -z ${CHROMIUM:-} ]] && ! command -v chromium >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium
fi
cargo build --locked -p wfclab

cd viewer
npm ci --no-audit --no-fund
npm run lint
npm test
