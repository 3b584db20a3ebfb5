#!/usr/bin/env bash
# Lints the Python and the example solvers and enters the examples in a benchmark.
set -euo pipefail

need cppcheck python3-venv

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
export PATH=$work/venv/bin:$PATH PYTHONDONTWRITEBYTECODE=1
pip install --quiet --disable-pip-version-check mypy pillow python-sat ruff

git ls-files -z '*.py' | xargs -0 ruff check --no-cache
git ls-files -z '*.py' | xargs -0 ruff format --no-cache --check
git ls-files -z '*.py' | xargs -0 mypy --strict --ignore-missing-imports --cache-dir "$work/mypy"
cppcheck --quiet --error-exitcode=1 --enable=warning,portability examples/solvers/plain.c
gcc -std=c99 -O1 -g -Wall -Wextra -Wpedantic -Werror -fsanitize=address,undefined \
  -fno-sanitize-recover=all examples/solvers/plain.c -o "$work/plain"

# Wrapped and not, with ground, in 3D, and a chessboard that cannot wrap at an odd size.
"$WFCLAB" bench --suite standard --samples "$WFCLAB_SAMPLES" --sizes 7 --seeds 2 --time-limit 60 \
  --filter '^(01 Chess|03 Flowers|38 Rooms|octants) 7x7(x8)?$' --out "$work/record" \
  --solver "plain=$work/plain" --solver 'sat=python3 examples/solvers/sat.py' \
  --solver "hyper=$TARGET/debug/examples/serve hyperwfc" --strategies tuned,plain,sat,hyper | tee "$work/table"

# rows COUNT PATTERN
rows() {
  [[ $(grep --count --extended-regexp "$2" "$work/record/runs.csv") == "$1" ]] || {
    echo "expected $1 rows like $2" >&2
    cat "$work/record/runs.csv" >&2
    exit 1
  }
}
rows 4 ',plain,1,.,solved,'
rows 1 '^octants.*,plain,1,1,unsupported,'
rows 6 ',sat,1,.,solved,'
rows 6 ',hyper,1,.,solved,'
rows 2 '^01 Chess.*,sat,1,.,unsatisfiable,'
grep --quiet 'An outside solver agrees that there is no solution to 01 Chess' "$work/table"
