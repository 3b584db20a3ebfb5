#!/usr/bin/env python3
"""Holds records against the project's speed targets, which targets.toml lists.

    benches/judge.py results/*/

It exits with status 1 if a target is missed or a record cannot judge it, and 2 if one is unreadable.
"""

import csv
import json
import re
import sys
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

Table = dict[str, Any]
Row = dict[str, str]


class Record:
    def __init__(self, folder: Path) -> None:
        self.manifest: Table = json.loads((folder / "record.json").read_text("utf-8"))
        self.runs: dict[tuple[str, str], list[Row]] = defaultdict(list)
        with (folder / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                self.runs[row["workload"], f"{row['strategy']}@{row['threads']}"].append(row)
        self.all: dict[tuple[str, str], list[Table]] = defaultdict(list)
        for line in map(json.loads, (folder / "details.jsonl").read_text("utf-8").splitlines()):
            self.all[line["workload"], line["detail"]].append(line)
        self.details = {key: lines[-1] for key, lines in self.all.items()}

    def shortfall(self) -> str | None:
        """Why this is not a whole suite on the standard samples, if it is not."""
        manifest, choices = self.manifest, self.manifest["choices"]
        ended = {name for name, kind in self.details if kind in ("done", "left-out")}
        reasons = {
            "not the standard samples": manifest["samples"] != "standard",
            "part of the suite": choices["filter"] or manifest["shard"] or set(manifest["workloads"]) - ended,
            "other sizes or time limits": choices["sizes"] or choices["time_limit_ms"],
            "a debug build": manifest["machine"]["debug_build"],
        }
        return next((reason for reason, holds in reasons.items() if holds), None)

    def solved(self, workload: str, column: str) -> list[Row]:
        return [row for row in self.runs[workload, column] if row["status"] in ("solved", "partial")]

    def times(self, workload: str, column: str) -> dict[str, int]:
        return {row["seed"]: int(row["last_attempt_ns"] or row["solve_ns"]) for row in self.solved(workload, column)}


def speedup(record: Record, workload: str, target: Table) -> float | None:
    """Over the fastest of the columns in `over`, paired by seed. 0 if only they solved it."""
    ours, ratios = record.times(workload, target["column"]), []
    for theirs in filter(None, (record.times(workload, column) for column in target["over"])):
        paired = [theirs[seed] / ours[seed] for seed in theirs if seed in ours]
        ratios.append(geometric_mean(paired) if paired else 0)
    return min(ratios, default=None)


def cost(record: Record, workload: str, target: Table) -> float | None:
    """The time, over that of the columns in `over`."""
    ratio = speedup(record, workload, target)
    return None if ratio is None else 1 / ratio if ratio else float("inf")


def without_and_with(record: Record, workload: str, kind: str) -> list[tuple[float, float]]:
    """For each seed that has both, a figure without the constraints and with them."""
    found = {(it["seed"], it["is_constrained"]): float(it[kind]) for it in record.all[workload, kind]}
    return [(it, found[seed, True]) for (seed, after), it in found.items() if not after and (seed, True) in found]


def share_change(record: Record, workload: str, _: Table) -> float | None:
    """How far the connected set's share moved, as a part of what it was, on the worst seed."""
    return max((abs(after / before - 1) for before, after in without_and_with(record, workload, "share")), default=None)


def distance_added(record: Record, workload: str, _: Table) -> float | None:
    """How much further from the example the constraints took an output, on the worst seed."""
    return max((after - before for before, after in without_and_with(record, workload, "distance")), default=None)


def percent_kept(record: Record, workload: str, _: Table) -> float | None:
    windows = record.all[workload, "world"]
    return float(100 * sum(it["kept"] for it in windows) / sum(it["blocks"] for it in windows)) if windows else None


def likenesses(record: Record, workload: str, target: Table) -> list[Table]:
    return [it for it in record.all[workload, "likeness"] if f"{it['strategy']}@1" == target["column"]]


def likeness(record: Record, workload: str, target: Table) -> list[float]:
    """Each output's `figure`."""
    return [it[target["figure"]] for it in likenesses(record, workload, target)]


def far(record: Record, workload: str, target: Table) -> list[float]:
    """For each output, 1 if its distance is over `beyond`, and else 0."""
    return [it["distance"] > target["beyond"] for it in likenesses(record, workload, target)]


def new_windows(record: Record, workload: str, target: Table) -> float | None:
    """The share of the outputs' windows that are not in the example."""
    outputs = likenesses(record, workload, target)
    windows = sum(it["windows"] for it in outputs)
    return float(sum(it["new_windows"] for it in outputs) / windows) if windows else None


def runs_failed(record: Record, workload: str, target: Table) -> float:
    return len(record.runs[workload, target["column"]]) - len(record.solved(workload, target["column"]))


def seeds_solved(record: Record, workload: str, target: Table) -> float:
    most = target.get("within_s", float("inf")) * 1e9
    return sum(int(row["solve_ns"]) <= most for row in record.solved(workload, target["column"]))


def smaller(workload: str, target: Table) -> str:
    return workload.replace(target["larger"], target["smaller"])


def growth(record: Record, workload: str, target: Table) -> float | None:
    """The time, over that of the workload whose name has the `smaller` text in place of the `larger`."""
    large, small = (record.times(it, target["column"]).values() for it in (workload, smaller(workload, target)))
    return geometric_mean(large) / geometric_mean(small) if large and small else None


def modelled(record: Record, workload: str, target: Table) -> float | None:
    """The modelled speedup on so many `cores`, as the record stores it."""
    speedups: dict[int, float] = dict(record.details.get((workload, "modelled"), {}).get("speedups", []))
    return speedups.get(target["cores"])


def set_up_ms(record: Record, workload: str, _: Table) -> float | None:
    about = record.details.get((workload, "about"))
    return None if about is None else float(about["build_ns"] / 1e6)


def peak_mb(record: Record, workload: str, target: Table) -> float | None:
    peaks = [row["peak_bytes"] for row in record.runs[workload, target["column"]]]
    return max((int(peak) / 1e6 for peak in peaks if peak), default=None)


def peak_growth(record: Record, workload: str, target: Table) -> float | None:
    """As `growth`, for peak memory."""
    large, small = (peak_mb(record, it, target) for it in (workload, smaller(workload, target)))
    return large / small if large and small else None


MEASURES: dict[str, Callable[[Record, str, Table], list[float] | float | None]] = {
    it.__name__: it
    for it in (speedup, cost, share_change, distance_added, percent_kept, seeds_solved)
    + (growth, modelled, set_up_ms, peak_mb, peak_growth, likeness, far, new_windows, runs_failed)
}


def measure(record: Record, target: Table) -> tuple[float, str] | None:
    """The target's figure, and the workload or the number of workloads that it comes from."""
    names = [name for name in record.manifest["workloads"] if re.search(target.get("workloads", ""), name)]
    if "least_patterns" in target:
        abouts = ((name, record.details.get((name, "about"), {})) for name in names)
        names = [name for name, about in abouts if about.get("patterns", 0) >= target["least_patterns"]]
    found = ((MEASURES[target["measure"]](record, name, target), name) for name in names)
    listed = [(it if isinstance(it, list) else [it], name) for it, name in found if it is not None]
    values = [(value, name) for figures, name in listed for value in figures]
    if not values:
        return None
    numbers, every = [value for value, _ in values], f"{len({name for _, name in values})} workloads"
    if target["take"] == "mean":
        return (geometric_mean(numbers) if all(numbers) else 0), every
    if target["take"] == "median":
        return median(numbers), every
    if target["take"] == "average":
        return sum(numbers) / len(numbers), every
    if target["take"] == "count":
        return sum(map(bool, numbers)), every
    return min(values) if "at_least" in target else max(values)


def verdicts(folder: Path, targets: list[Table]) -> Iterator[tuple[bool, str]]:
    record = Record(folder)
    for target in (it for it in targets if it["record"] == record.manifest["suite"]):
        wanted = f"at least {target['at_least']}" if "at_least" in target else f"at most {target['at_most']}"
        found, why = measure(record, target), record.shortfall()
        if found is None or why:
            yield False, f"unjudged  {target['what']}: {why or 'not run'}"
            continue
        met = target.get("at_least", 0) <= found[0] <= target.get("at_most", float("inf"))
        yield met, f"{'met' if met else 'MISSED':8}  {target['what']}: {found[0]:.3g}, {wanted} ({found[1]})"


def main(folders: list[str]) -> int:
    if not folders or folders[0].startswith("-"):
        print(__doc__, file=sys.stderr)
        return 2
    targets, status = tomllib.loads(Path(__file__).with_name("targets.toml").read_text("utf-8"))["target"], 0
    for folder in folders:
        print(folder)
        try:
            for met, line in verdicts(Path(folder), targets):
                print(" ", line)
                status = max(status, 0 if met else 1)
        except (OSError, ValueError, KeyError) as error:
            print(f"error: {folder}: not a record as wfclab bench writes it: {error!r}", file=sys.stderr)
            status = 2
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
