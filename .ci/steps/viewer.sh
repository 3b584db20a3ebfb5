#!/usr/bin/env bash
# Lints and type-checks the viewer's page, then drives it in headless Chromium.
set -euo pipefail

[[ -n ${CHROMIUM:-} ]] || command -v chromium >/dev/null || need chromium

cd viewer
npm ci --no-audit --no-fund
npm run lint
npm test
