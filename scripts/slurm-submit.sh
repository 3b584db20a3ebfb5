#!/usr/bin/env bash
# Runs a suite as a Slurm job array, a shard per task, and then merges the shards' reports.
#
#   scripts/slurm-submit.sh SHARDS OUT [BENCH_FLAGS...]
#
# OUT, the samples and the binary ($WFCLAB, or wfclab on the PATH) must be visible from the nodes.
# Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, apply to both jobs.
# It prints the array's job number, then the merging job's.
set -euo pipefail

if (($# < 2)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS OUT [BENCH_FLAGS...]" >&2
  exit 2
fi
if ! binary=$(command -v "${WFCLAB:-wfclab}"); then
  echo "error: ${WFCLAB:-wfclab} was not found; install it, or set WFCLAB to the binary" >&2
  exit 2
fi
mkdir -p "$2"
shards=$1 out=$(realpath "$2") binary=$(realpath "$binary")
shift 2

array=$(sbatch --parsable --array="1-$shards" --output="$out/shard-%a.log" \
  "$(dirname "$0")/bench.sbatch" "$binary" "$shards" "$out" "$@")
# Any end will do: the report names the shards that are missing or unfinished.
merge=$(sbatch --parsable --job-name=wfclab-report --dependency="afterany:${array%%;*}" \
  --output="$out/report.log" <<<"#!/usr/bin/env bash
exec $(printf '%q report %q' "$binary" "$out")")
echo "${array%%;*} ${merge%%;*}"
