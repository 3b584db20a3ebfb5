"""Holds wfclab's PNG of a map against Tiled's picture of the map that wfclab writes, and what Tiled reads in a
filled map against what it reads in the input."""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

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

# With an old Wang set, and one tile in its ground, so that a hole can be filled in one way only.
FURNISHED = """<map orientation="orthogonal" width="2" height="2" tilewidth="12" tileheight="8" infinite="{infinite}">
<properties>
 <property name="address" type="file" value="https://example.com/a.ogg"/>
 <property name="folder" type="file" value="."/>
 <property name="text" value="a&#9;&lt;b&gt;&#10;&quot;"/>
 <property name="target" type="object" value="1"/>
</properties>
<tileset firstgid="1" name="low" tilewidth="12" tileheight="8"><image source="low.png" width="24" height="8"/>
 <wangsets><wangset name="old" tile="-1"><wangcornercolor name="a" color="#ff0000" tile="-1" probability="1"/>
 <wangtile tileid="0" wangid="0x10101010"/></wangset></wangsets>
</tileset>
<imagelayer id="1" name="sky" offsetx="3"><image source="tall.png" trans="ff00ff"/></imagelayer>
<group id="2" name="all" opacity="0.5">
 <layer id="3" name="ground" width="2" height="2"><data encoding="csv">{start}1,1,{hole},1{end}</data></layer>
 <objectgroup id="4" name="things" color="#00ff00" locked="1">
  <object id="1" name="007" type="door" x="1.5" y="2" width="3" height="4" rotation="30" visible="0"><ellipse/></object>
  <object id="2" x="1" y="2"><polyline points="0,0 1,-2.5"/></object>
  <object id="3" gid="2147483650" x="1" y="2" width="12" height="8"/>
  <object id="4" width="30" height="9"><text wrap="1" bold="1" kerning="0" halign="right">a &amp; b</text></object>
  <object id="5" template="lamp.tx" x="5" y="6"/>
 </objectgroup>
</group>
<layer id="5" name="over" width="2" height="2">
 <data encoding="base64">{start}AgAAAAAAAAAAAAAAAQAAAA=={end}</data></layer>
</map>"""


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


def as_tiled_reads(path: Path, folder: Path) -> dict[str, Any]:
    """A map as Tiled saves it again in `folder`, with nothing of how it was made or packed."""
    plain, saved = folder / "plain.tmx", folder / "saved.json"
    subprocess.run(["tiled", "--export-map", "tmx", path, plain], check=True, capture_output=True)
    subprocess.run(["tiled", "--export-map", "json", plain, saved], check=True, capture_output=True)
    read: dict[str, Any] = json.loads(saved.read_text())
    read["properties"] = [it for it in read["properties"] if not it["name"].startswith("wfclab.")]
    return read


def changed_by_filling(wfclab: str, folder: Path) -> Iterator[str]:
    (folder / "lamp.tx").write_text('<template><object name="lamp" width="2" height="3" visible="0"/></template>')
    (folder / "far/away").mkdir(parents=True)
    (folder / "link").symlink_to("far/away")
    for infinite in (0, 1):
        start, end = ('<chunk x="-1" y="15" width="2" height="2">', "</chunk>") if infinite else ("", "")
        for name, hole in (("whole.tmx", 1), ("holed.tmx", 0)):
            (folder / name).write_text(FURNISHED.format(infinite=infinite, start=start, end=end, hole=hole))
        expected = as_tiled_reads(folder / "whole.tmx", folder)
        for base, out in (("--fill", "out/a.tmx"), ("--fill", "link/b.tmj"), ("--pins=link/b.tmj", "c.tmx")):
            words = ["generate", "holed.tmx", "--adjacent", "--layers=ground", base, "--out", out]
            subprocess.run([Path(wfclab).absolute(), *words], cwd=folder, check=True, capture_output=True)
            if as_tiled_reads(folder / out, folder) != expected:
                yield f"{out}{', infinite' * infinite}"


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
        changed = list(changed_by_filling(wfclab, folder))
    print(f"{len(maps)} maps; Tiled draws these otherwise: {', '.join(wrong) or 'none'}")
    print(f"Tiled reads these filled maps otherwise: {'; '.join(changed) or 'none'}")
    return 1 if wrong or changed else 0


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    sys.exit(main(sys.argv[1]))
