#!/usr/bin/env bash
# The C header is up to date, and C and C++ callers pass against the static and the shared
# library under the address and undefined-behaviour sanitizers. Those instrument the callers and the
# allocator, not the Rust code. The examples in C, Python and C# print what the command line does.
set -euo pipefail

need g++ cppcheck mono-mcs python3
lib=$TARGET/debug

if ! "$lib/examples/header" | diff -u capi/include/wfclab.h -; then
  echo "capi/include/wfclab.h is out of date; its top says how to make it" >&2
  exit 1
fi
cppcheck --quiet --error-exitcode=1 --enable=warning,portability -Icapi/include capi/tests examples/games

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

flags=(-g -Wall -Wextra -Wpedantic -Werror -Icapi/include -pthread
  "-fsanitize=address,undefined" -fno-sanitize-recover=all)
gcc -std=c99 "${flags[@]}" -c capi/tests/caller.c -o "$work/gcc.o"
g++ -std=c++11 "${flags[@]}" -c capi/tests/caller.cpp -o "$work/g++.o"
for compiler in gcc g++; do
  "$compiler" "${flags[@]}" "$work/$compiler.o" "$lib/libwfclab_c.a" -lm -ldl -o "$work/static"
  "$compiler" "${flags[@]}" "$work/$compiler.o" -L"$lib" -lwfclab_c -o "$work/shared"
  "$work/static"
  LD_LIBRARY_PATH=$lib "$work/shared"
done
gcc -std=c99 "${flags[@]}" capi/tests/handles.c "$lib/libwfclab_c.a" -lm -ldl -o "$work/handles"
timeout 300 "$work/handles"

export LD_LIBRARY_PATH=$lib
"$WFCLAB" generate crypt --size=40x20 --connected='!#' --seed=7 --out "$work/level.txt"
gcc -std=c99 "${flags[@]}" examples/games/level.c -L"$lib" -lwfclab_c -o "$work/level"
mcs -warn:4 -warnaserror examples/games/Level.cs -out:"$work/Level.exe"
"$work/level" | diff "$work/level.txt" -
python3 examples/games/level.py | diff "$work/level.txt" -
mono "$work/Level.exe" | diff "$work/level.txt" -
