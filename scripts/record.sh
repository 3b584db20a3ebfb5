#!/usr/bin/env bash
# Records the benchmark suites again into results/. Run it on a quiet machine.
#
#   scripts/record.sh [SUITE...] [-- BENCH_FLAGS...]
#
# With no suite named, it records them all. A suite's folder in results/ is replaced only when its
# new record is whole; after an interruption, the same command takes up where it stopped.
# wfclab has cargo's default flags, as users install it. The other libraries are built for this CPU with
# LTO, and enter peers and hard as programs.
# $WFCLAB_RESULTS names another folder to record into.
set -euo pipefail

all=(study standard peers large hard playable levels scaling propagation)
suites=()
while (($# > 0)) && [[ $1 != -- ]]; do
  if [[ " ${all[*]} " != *" $1 "* ]]; then
    echo "usage: $0 [SUITE...] [-- BENCH_FLAGS...], where the suites are: ${all[*]}" >&2
    exit 2
  fi
  suites+=("$1")
  shift
done
(($# == 0)) || shift
((${#suites[@]} > 0)) || suites=("${all[@]}")

root=$(cd "$(dirname "$0")/.." && pwd)
samples=${WFCLAB_SAMPLES:-$root/standard-samples}
results=${WFCLAB_RESULTS:-$root/results}
if [[ ! -e $samples ]]; then
  echo "error: $samples is not there; run scripts/get-samples.sh, or set WFCLAB_SAMPLES" >&2
  exit 2
fi

manifest=(--release --locked --manifest-path "$root/Cargo.toml")
native=(--target-dir "$root/target/native" --package wfclab-benches
  --config 'profile.release.lto=true' --config 'profile.release.codegen-units=1'
  --config 'build.rustflags=["-Ctarget-cpu=native"]')

mkdir -p "$results"
for suite in "${suites[@]}"; do
  program=(--bin wfclab -- bench)
  if [[ $suite == peers || $suite == hard ]]; then
    cargo build "${manifest[@]}" "${native[@]}" --example serve
    for peer in wfc ghx_proc_gen hyperwfc hyperwfc-count; do
      program+=(--solver "$peer=$(printf %q "$root/target/native/release/examples/serve") $peer")
    done
  fi
  draft=$results/.$suite.draft
  # The standard samples may not be passed on, so only built-in ones get a picture.
  cargo run "${manifest[@]}" "${program[@]}" \
    --suite "$suite" --samples "$samples" --thumbnails built-in --out "$draft" --resume "$@" || {
    status=$?
    echo "error: $results/$suite is as it was; the new record is in $draft (delete it to start afresh)" >&2
    exit "$status"
  }
  if [[ $suite == propagation ]]; then
    # The README shows this chart.
    cargo run "${manifest[@]}" --bin wfclab -- report "$draft" --figures "$draft/figures"
    for chart in "$draft"/figures/when-threads-pay-*.svg; do
      [[ ! -e $chart ]] || mv "$chart" "$draft/when-threads-pay.svg"
    done
    rm -r "$draft/figures"
  fi
  rm -rf "${results:?}/$suite"
  mv "$draft" "$results/$suite"
  echo "Recorded $results/$suite" >&2
done
