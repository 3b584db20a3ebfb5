"""Holds wfclab's PNG of a map against Tiled's picture of the map that wfclab writes."""

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageChops

SIDE = 6
STAGGERS = [f'staggeraxis="{axis}" staggerindex="{index}"' for axis in "xy" for index in ("odd", "even")]
SHAPES = [
    'orientation="orthogonal"',
    'orientation="orthogonal" renderorder="left-up"',
    'orientation="isometric"',
    *(f'orientation="staggered" {it}' for it in STAGGERS),
    *(f'orientation="hexagonal" hexsidelength="4" {it}' for it in STAGGERS),
]
REAL_LEVELS = ["encodings/*.tmx", "grass/*.tmx", "hex/*.tmx", "pill-mortal/*.json", "wang/*.tsx"]


def noise(path: Path, size: tuple[int, int], chance: random.Random) -> None:
    """Writes a sheet with clear pixels, in which no tile is like any turn of another."""
    picture = Image.frombytes("RGB", size, chance.randbytes(3 * size[0] * size[1]))
    picture.putalpha(picture.getchannel("R").point(lambda level: 255 * (level > 80)))
    picture.save(path)


def own_maps(folder: Path) -> Iterator[Path]:
    """Two layers from two tile sets, of which one has tall tiles, a margin and spacing."""
    chance = random.Random(1)
    noise(folder / "low.png", (24, 8), chance)
    noise(folder / "tall.png", (22, 18), chance)
    sets = (
        '<tileset firstgid="1" name="low" tilewidth="12" tileheight="8">'
        '<image source="low.png" width="24" height="8"/></tileset>'
        '<tileset firstgid="3" name="tall" tilewidth="8" tileheight="14" margin="2" spacing="2">'
        '<image source="tall.png" width="22" height="18"/></tileset>'
    )
    for index, shape in enumerate(SHAPES):
        # On hexagons the third flag is a turn by 60 degrees, which Tiled draws with its own rounding.
        flags = [0, 1 << 30, 1 << 31] + ([] if "hexagonal" in shape else [1 << 29, 7 << 29])
        tiles = [[1, 2, 2 | chance.choice(flags)], [0, 0, 3, *(4 | flag for flag in flags)]]
        layers = "".join(
            f'<layer name="{name}" width="{SIDE}" height="{SIDE}"><data encoding="csv">'
            f"{','.join(str(chance.choice(own)) for _ in range(SIDE * SIDE))}</data></layer>"
            for name, own in zip(("floor", "things"), tiles, strict=True)
        )
        path = folder / f"{index}.tmx"
        size = f'width="{SIDE}" height="{SIDE}" tilewidth="12" tileheight="8"'
        path.write_text(f"<map {shape} {size}>{sets}{layers}</map>")
        yield path


def differs(ours: Path, theirs: Path) -> bool:
    first, second = (Image.open(it).convert("RGBA").convert("RGBa") for it in (ours, theirs))
    if first.size != second.size:
        return True
    return any(ImageChops.difference(*bands).getbbox() for bands in zip(first.split(), second.split(), strict=True))


def main(wfclab: str) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder, wrong = Path(name), []
        levels = Path(os.environ.get("WFCLAB_LEVELS", name))
        maps = [*own_maps(folder), *(it for glob in REAL_LEVELS for it in sorted(levels.glob(glob)))]
        ours, theirs = folder / "out/ours.png", folder / "out/theirs.png"
        for level in maps:
            # With N=1 any tile may stand anywhere, so every level has an output.
            flags = ["--size=11x9", "--seed=1", *([] if level.suffix == ".tsx" else ["--n=1"])]
            for out in (ours, folder / "out/map.tmx", folder / "out/map.tmj"):
                subprocess.run([wfclab, "generate", level, *flags, "--out", out], check=True, capture_output=True)
                if out != ours:
                    subprocess.run(["tmxrasterizer", "--no-smoothing", out, theirs], check=True, capture_output=True)
                    wrong += [f"{level.name} as {out.suffix}"] * differs(ours, theirs)
    print(f"{len(maps)} maps; Tiled draws these otherwise: {', '.join(wrong) or 'none'}")
    return 1 if wrong else 0


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    sys.exit(main(sys.argv[1]))
