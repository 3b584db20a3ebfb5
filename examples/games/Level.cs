// Prints the level that a recipe and a seed name.
using System;
using System.Runtime.InteropServices;
using static System.Runtime.InteropServices.UnmanagedType;

static class Level {
    const string Lib = "wfclab_c";
    [DllImport(Lib)] static extern int wfclab_open([MarshalAs(LPUTF8Str)] string path, IntPtr files,
        UIntPtr fileCount, [MarshalAs(LPUTF8Str)] string recipe, out IntPtr model);
    [DllImport(Lib)] static extern int wfclab_solve(IntPtr model, [MarshalAs(LPUTF8Str)] string recipe,
        ulong seed, IntPtr from, IntPtr pins, UIntPtr pinCount, IntPtr watch, out IntPtr map);
    [DllImport(Lib)] static extern int wfclab_tiles(IntPtr map, uint layer, [Out] uint[] tiles, UIntPtr length);
    [DllImport(Lib)] static extern IntPtr wfclab_last_error();
    [DllImport(Lib)] static extern void wfclab_free(IntPtr handle);

    static void Check(int code) {
        if (code != 0) throw new Exception(Marshal.PtrToStringUTF8(wfclab_last_error()));
    }

    static void Main() {
        IntPtr none = IntPtr.Zero, model = none, map = none;
        var tiles = new uint[40 * 20];
        try {
            Check(wfclab_open("crypt", none, UIntPtr.Zero, "--size=40x20\n--connected=!#", out model));
            Check(wfclab_solve(model, null, 7, none, none, UIntPtr.Zero, none, out map));
            Check(wfclab_tiles(map, 0, tiles, (UIntPtr)tiles.Length));
        } finally {
            wfclab_free(map);
            wfclab_free(model);
        }
        for (int at = 0; at < tiles.Length; at++) Console.Write((char)tiles[at] + (at % 40 == 39 ? "\n" : ""));
    }
}
