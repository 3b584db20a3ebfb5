#!/usr/bin/env bash
# The C header is up to date, and C and C++ callers pass against the static and the shared
# library under the address and undefined-behaviour sanitizers. Those instrument the callers and the
# allocator, not the Rust code.
set -euo pipefail

need g++ cppcheck
lib=$TARGET/debug

if ! "$lib/examples/header" | diff -u capi/include/wfclab.h -; then
  echo "capi/include/wfclab.h is out of date; its top says how to make it" >&2
  exit 1
fi
cppcheck --quiet --error-exitcode=1 --enable=warning,portability -Icapi/include capi/tests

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
