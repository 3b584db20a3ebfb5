"""judge.py, on the record of format 1, where sweep takes 8 times as long as tuned."""

import unittest
from pathlib import Path

import judge

FOLDER = Path(__file__).parent.parent / "harness/tests/records/v1"


class Judging(unittest.TestCase):
    def test_a_speedup_is_over_the_fastest_rival(self):
        record = judge.Record(FOLDER)
        target = {"measure": "speedup", "take": "mean", "column": "tuned@1", "over": ["sweep@1"]}
        self.assertAlmostEqual(judge.measure(record, target)[0], 8)
        target["over"].append("frontier@2")
        self.assertAlmostEqual(judge.measure(record, target)[0], 2)
        target["over"] = ["absent@1"]
        self.assertIsNone(judge.measure(record, target))

    def test_modelled_figures_come_from_the_record(self):
        record = judge.Record(FOLDER)
        record.details["a", "modelled"] = {"speedups": [[2, 1.9], [4, 3.5]]}
        self.assertEqual([judge.modelled(record, "a", {"cores": it}) for it in (4, 8)], [3.5, None])

    def test_a_part_of_a_suite_is_not_judged(self):
        suite = judge.Record(FOLDER).manifest["suite"]
        target = {"record": suite, "what": "x", "measure": "set_up_ms", "take": "worst", "at_most": 1e9}
        [(met, line)] = judge.verdicts(FOLDER, [target])
        self.assertFalse(met)
        self.assertTrue(line.startswith("unjudged"), line)

    def test_likeness_is_pooled_over_the_runs_of_one_column(self):
        record = judge.Record(FOLDER)
        record.manifest["workloads"] = ["a", "b"]
        for name, strategy, distance in [("a", "x", 0.1), ("a", "x", 0.2), ("b", "x", 0.6), ("b", "y", 0.9)]:
            record.all[name, "likeness"].append({"strategy": strategy, "distance": distance})
        target = {"measure": "likeness", "figure": "distance", "take": "median", "column": "x@1"}
        self.assertEqual(judge.measure(record, target), (0.2, "2 workloads"))
        target |= {"measure": "far", "beyond": 0.35, "take": "average"}
        self.assertAlmostEqual(judge.measure(record, target)[0], 1 / 3)
