#!/usr/bin/env bash
#SBATCH --job-name=wfclab-bench
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --no-requeue
#
# One shard of a suite, on a node of its own and with all of its memory, so that nothing disturbs the
# times. A shard is never requeued, since it must finish on the node that it began on.
# slurm-submit.sh submits it as:
#
#   sbatch --array=1-SHARDS scripts/bench.sbatch BINARY SHARDS OUT [BENCH_FLAGS...]
set -euo pipefail

binary=$1 shards=$2 out=$3 shard=${SLURM_ARRAY_TASK_ID:?submit this with --array}
shift 3
exec "$binary" bench --shard "$shard/$shards" --out "$out/shard-$shard" --resume "$@"
