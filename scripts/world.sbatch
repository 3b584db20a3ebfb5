#!/usr/bin/env bash
#SBATCH --job-name=wfclab-world
#SBATCH --ntasks=1
#
# One window of a map that is too large for one machine. Windows of a world need nothing from each
# other, so they join. Task K draws column K % COLUMNS of row K / COLUMNS:
#
#   sbatch --array=0-11 scripts/world.sbatch COLUMNS WIDTHxHEIGHT OUT.EXT INPUT --seed S [FLAGS...]
#
# That writes OUT-ROW-COLUMN.EXT. The binary is $WFCLAB, or else wfclab on the PATH, and the map's top
# left corner is $WFCLAB_AT, or else 0,0. Each task takes the threads that --cpus-per-task gives it.
set -euo pipefail

fail() {
  echo "error: $*" >&2
  exit 2
}

if (($# < 4)) || [[ ! $1 =~ ^[1-9][0-9]*$ || $3 != *.* || ! $2 =~ ^([1-9][0-9]*)x([1-9][0-9]*)(x([1-9][0-9]*))?$ ]]; then
  fail "usage: sbatch --array=0-LAST world.sbatch COLUMNS WIDTHxHEIGHT OUT.EXT INPUT --seed S [FLAGS...]"
fi
columns=$1 size=$2 width=${BASH_REMATCH[1]} height=${BASH_REMATCH[2]} depth=${BASH_REMATCH[4]:-1} out=$3
shift 3
wfclab=${WFCLAB:-wfclab}
# In a 3D rule file y is up, so the rows of windows lie one behind the other.
if [[ $("$wfclab" inspect "$1" 2>/dev/null) =~ ': rule-file, size '[0-9]+x[0-9]+x ]]; then
  height=$depth
fi
[[ " $* " == *" --seed"[\ =]* ]] || fail "give a --seed, or each window is of another world"
[[ ${WFCLAB_AT:-0,0} =~ ^(-?[1-9][0-9]*|0),(-?[1-9][0-9]*|0)$ ]] || fail "WFCLAB_AT is X,Y"

task=${SLURM_ARRAY_TASK_ID:?submit this with --array}
column=$((task % columns)) row=$((task / columns))
exec "$wfclab" generate "$@" --size "$size" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --at="$((BASH_REMATCH[1] + column * width)),$((BASH_REMATCH[2] + row * height))" \
  --out "${out%.*}-$row-$column.${out##*.}"
