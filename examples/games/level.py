"""Prints the level that a recipe and a seed name."""

from ctypes import CDLL, byref, c_char_p, c_size_t, c_uint32, c_uint64, c_void_p

lib = CDLL("libwfclab_c.so")
lib.wfclab_last_error.restype = c_char_p


def check(code: int) -> None:
    if code != 0:
        raise RuntimeError(lib.wfclab_last_error().decode())


model, level, tiles = c_void_p(), c_void_p(), (c_uint32 * (40 * 20))()
try:
    check(lib.wfclab_open(b"crypt", None, c_size_t(0), b"--size=40x20\n--connected=!#", byref(model)))
    check(lib.wfclab_solve(model, None, c_uint64(7), None, None, c_size_t(0), None, byref(level)))
    check(lib.wfclab_tiles(level, 0, tiles, c_size_t(len(tiles))))
finally:
    lib.wfclab_free(level)
    lib.wfclab_free(model)
for row in range(20):
    print("".join(map(chr, tiles[40 * row : 40 * row + 40])))
