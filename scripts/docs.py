#!/usr/bin/env python3
"""Runs the commands in the docs, and makes the docs' pictures from what they write. It needs Pillow.

    scripts/docs.py WFCLAB [--check] [PAGE...]

Each page runs in an empty folder that has `examples`, beside this checkout as `../wfclab`. In a page:

- a block fenced as `sh` is run. One fenced as `bash` is not: it builds, serves, or takes minutes;
- a block with a name after its language, such as `text level.txt`, is saved under that name;
- a picture with a title, such as "in.png → a.png b.png", is those files side by side. What stands
  before the arrow is drawn at the scale of what follows it. A ";" parts such groups, and a "/" with
  spaces around it parts rows.

With --check, no picture is written, and one that is out of date is an error.
"""

import io
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

ROOT = Path(__file__).resolve().parent.parent
BLOCK = r"^```(?P<language>\w+) ?(?P<name>\S*)\n(?P<text>.*?)^```"
PICTURE = r'^!\[[^]]*]\((?P<path>\S+) "(?P<title>[^"]+)"\)'
# The widest picture, the height of panels side by side and of one alone, and the space between them.
WIDTH, HEIGHT, LONE_HEIGHT, GAP = 960, 288, 560, 8


def scaled(picture: Image.Image, like: Image.Image, room: tuple[int, int]) -> Image.Image:
    """Enlarges or shrinks by the whole factor that fits `like` into `room`."""
    fit = min(most / side for most, side in zip(room, like.size, strict=True))
    if fit < 1:
        return picture.reduce(-int(-1 // fit))
    return picture.resize((picture.width * int(fit), picture.height * int(fit)), Image.Resampling.NEAREST)


def arrow() -> Image.Image:
    picture = Image.new("RGBA", (32, 21))
    ImageDraw.Draw(picture).polygon([(4, 7), (17, 7), (17, 0), (27, 10), (17, 20), (17, 13), (4, 13)], "#888")
    return picture


def joined(panels: list[Image.Image], gap: int, *, is_column: bool = False) -> Image.Image:
    """Panels in a row, each in the middle of its height, or in a column along the left."""
    along = sum(it.size[is_column] + gap for it in panels) - gap
    across = max(it.size[not is_column] for it in panels)
    sheet, at = Image.new("RGBA", (across, along) if is_column else (along, across)), 0
    for panel in panels:
        sheet.paste(panel, (0, at) if is_column else (at, (across - panel.height) // 2))
        at += panel.size[is_column] + gap
    return sheet


def group(title: str, folder: Path) -> Image.Image:
    inputs, outputs = (
        [Image.open(folder / name).convert("RGBA") for name in part.split()] for part in title.rpartition("→")[::2]
    )
    is_large_and_alone = not inputs and len(outputs) == 1 and outputs[0].height > HEIGHT
    room = (WIDTH // max(len(outputs), 1), LONE_HEIGHT if is_large_and_alone else HEIGHT)
    panels = [scaled(it, outputs[0], room) if outputs else it for it in inputs] + [arrow()] * bool(inputs)
    return joined(panels + [scaled(it, it, room) for it in outputs], GAP)


def compose(title: str, folder: Path) -> bytes:
    if title.endswith(".gif"):
        return (folder / title).read_bytes()
    rows = [joined([group(it, folder) for it in row.split(";")], 4 * GAP) for row in title.split(" / ")]
    file = io.BytesIO()
    joined(rows, 2 * GAP, is_column=True).save(file, "PNG", optimize=True)
    return file.getvalue()


def looks(contents: bytes) -> tuple[tuple[int, int], bytes]:
    """What a picture file shows, whichever version of Pillow wrote it."""
    picture = Image.open(io.BytesIO(contents))
    return picture.size, contents if picture.format == "GIF" else picture.tobytes()


def follow(page: Path, folder: Path, is_check: bool) -> list[str]:
    """Does what a page says, and returns its faults."""
    text, faults = page.read_text("utf-8"), list[str]()
    for found in re.finditer(f"{BLOCK}|{PICTURE}", text, re.MULTILINE | re.DOTALL):
        if found["name"]:
            (folder / found["name"]).write_text(found["text"], "utf-8")
        elif found["language"] == "sh":
            command = ["bash", "-euo", "pipefail", "-c", found["text"]]
            ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            # A benchmark may warn of a noisy machine.
            if ran.returncode != 0 or ("warning:" in ran.stderr and "wfclab bench" not in found["text"]):
                return [*faults, f"{found['text']}{ran.stdout}{ran.stderr}"]
        elif found["title"]:
            path, contents = page.parent / found["path"], compose(found["title"], folder)
            if path.exists() and looks(path.read_bytes()) == looks(contents):
                continue
            if is_check:
                faults.append(f"{found['path']} is out of date; run scripts/docs.py")
            else:
                path.write_bytes(contents)
    links = re.findall(r"]\((?!https?:)([^) #]+)", text)
    return faults + [f"there is no {link}" for link in links if not (page.parent / link).exists()]


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0].startswith("-"):
        print(__doc__, file=sys.stderr)
        return 2
    os.environ["PATH"] = f"{Path(arguments[0]).resolve().parent}{os.pathsep}{os.environ['PATH']}"
    os.environ["CARGO_TARGET_DIR"] = str(ROOT / "target/docs")
    # The tutorial's game draws one small map, which does not repay optimising.
    os.environ["CARGO_PROFILE_RELEASE_OPT_LEVEL"] = "0"
    os.environ.pop("WFCLAB_SAMPLES", None)
    named, status = [Path(it).resolve() for it in arguments[1:] if it != "--check"], 0
    for page in named or [*sorted(ROOT.glob("docs/*.md")), *ROOT.glob("*.md")]:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name, "page")
            folder.mkdir()
            Path(name, "wfclab").symlink_to(ROOT)
            (folder / "examples").symlink_to(ROOT / "examples")
            for fault in follow(page, folder, "--check" in arguments):
                print(f"{page.name}: {fault}", file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
