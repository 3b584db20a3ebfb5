"""Hands each problem of `wfclab bench --solver` to a SAT solver: docs/your-own-strategy.md.

    pip install python-sat && wfclab bench --solver 'sat=python3 examples/solvers/sat.py'

It ignores the weights. Unlike a WFC search it is complete, so it can confirm an `unsatisfiable`.
"""

import random
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

from pysat.solvers import Solver

MOST_VARIABLES = 1_000_000


@dataclass
class Problem:
    patterns: int
    size: list[int]
    wrap: list[int]
    after: list[list[list[int]]]  # by axis and pattern
    allowed: list[list[int]]  # by cell

    def variable(self, cell: int, pattern: int) -> int:
        return cell * self.patterns + pattern + 1


def numbers() -> list[int]:
    return [int(word) for word in input().split()[1:]]


def read_problem(patterns: int, axes: int, sets: int) -> Problem:
    size, wrap, _weights = numbers(), numbers(), numbers()
    after = [[numbers()[1:] for _ in range(patterns)] for _ in range(axes)]
    listed = [numbers()[1:] for _ in range(sets)]
    return Problem(patterns, size, wrap, after, [listed[index] for index in numbers()])


def clauses(problem: Problem) -> Iterator[list[int]]:
    """Each cell holds a pattern, and each pattern that it holds has a partner on every side."""
    var, patterns, spare = problem.variable, problem.patterns, problem.variable(len(problem.allowed), 0)
    for cell, allowed in enumerate(problem.allowed):
        yield [var(cell, pattern) for pattern in allowed]
        yield from ([-var(cell, pattern)] for pattern in set(range(patterns)) - set(allowed))
        # At most one: a spare variable says that this pattern or an earlier one is held.
        for pattern in allowed:
            yield from ([-var(cell, pattern), spare + 1], [-var(cell, pattern), -spare], [-spare, spare + 1])
            spare += 1
        spare += 1
    stride = 1
    for after, side, wraps in zip(problem.after, problem.size, problem.wrap, strict=False):
        before: list[list[int]] = [[] for _ in after]
        for first, seconds in enumerate(after):
            for second in seconds:
                before[second].append(first)
        for cell in range(len(problem.allowed)):
            is_last = cell // stride % side == side - 1
            if is_last and not wraps:
                continue
            other = cell + stride * (1 - side if is_last else 1)
            for here, there, partners in ((cell, other, after), (other, cell, before)):
                for pattern in problem.allowed[here]:
                    yield [-var(here, pattern), *(var(there, it) for it in partners[pattern])]
        stride *= side


def solve(problem: Problem, seed: int) -> list[int] | None:
    rng = random.Random(seed)
    with Solver(name="glucose4") as solver:
        for clause in clauses(problem):
            solver.add_clause(clause)
        # The seed picks the pattern that each cell tries first.
        solver.set_phases([problem.variable(cell, rng.choice(it)) for cell, it in enumerate(problem.allowed) if it])
        if not solver.solve():
            return None
        held = solver.get_model()[: len(problem.allowed) * problem.patterns]
        return [(literal - 1) % problem.patterns for literal in held if literal > 0]


def main() -> None:
    print("wfclab-solver 1 3d wrap pins", flush=True)
    for line in sys.stdin:
        word, *rest = line.split()
        if word == "problem":
            problem = read_problem(*map(int, rest))
            fits = len(problem.allowed) * problem.patterns <= MOST_VARIABLES
            print("ready" if fits else "unsupported it needs over a million variables", flush=True)
        else:
            start = time.perf_counter_ns()
            grid = solve(problem, int(rest[0]))
            spent = time.perf_counter_ns() - start
            print("unsatisfiable" if grid is None else "solved", rest[0], spent, *(grid or []), flush=True)


if __name__ == "__main__":
    main()
