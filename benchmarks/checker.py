"""How long `lotsched check --mine` takes once the chapter has run: python benchmarks/checker.py

Run it on an otherwise idle machine. It uses a cache folder of its own.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from tabulate import tabulate

DERIVATIONS = Path(__file__).parents[1] / "tests" / "checker" / "derivations"
CASES = [
    ("2.1-cycle", "sqrt(A_1*H_1)/H_1"),
    ("2.1-cycle", r"T_i^* = \sqrt{2 A_i/H_i}"),
    ("2.1-llb", "(sum_i sqrt(H_i s_i))^2/(1 - sum_j rho_j)"),
    ("3.1-two-cycle", "(s_1+s_2)/sqrt(rho_2^2 + (1-rho_1)^2 H_2/H_1)"),
    ("3.1-two-condition", "2 rho_2 H_1 < (1-rho_1)(H_1-H_2)"),
    ("3.1-two-condition", "1-rho_1-rho_2 > sqrt(rho_2^2 + (1-rho_1)^2 H_2/H_1)"),
    ("2.1-cycle", "max(sqrt(A_1/H_1), s_1/(1-rho_1))"),
    ("2.1-llb", "2^(n^20)"),
    ("2.1-cycle", "C = A_1/T + H_1 T\ndC/dT = -A_1/T^2 + H_1\nT* = sqrt(A_1/H_1)\n= A_1/sqrt(H_1)"),
    ("3.1-two-cycle", (DERIVATIONS / "3.1-two-cycle.txt").read_text("utf-8").strip()),
    # Equal at every test point, and far too large to expand.
    ("2.1-cycle", "sqrt(A_1/H_1) + 1e-99/(1 + A_1 + A_2 + A_3 + H_1 + H_2 + s_1)^90"),
]


def timed(claim, text, variables):
    """The answer's first words, and seconds by the clock and of the processor."""
    command = [sys.executable, "-m", "lotsched", "check", claim, "--mine", text]
    began, before = time.perf_counter(), os.times()
    run = subprocess.run(command, env=variables, capture_output=True, encoding="utf-8")
    clock, after = time.perf_counter() - began, os.times()
    processor = sum(after[2:4]) - sum(before[2:4])
    answer = (run.stdout or run.stderr).splitlines()[-1 if "\n" in text else 0]
    return answer.split(".")[0][:30], clock, processor


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        variables = os.environ | {"LOTSCHED_CACHE": folder}
        for claim, text in CASES:
            timed(claim, "1", variables)  # runs the chapter, if it has not run
            answers, clocks, processors = zip(*(timed(claim, text, variables) for _ in range(3)))
            shown = f"{len(text.splitlines())} lines of working" if "\n" in text else f"`{text}`"
            rows.append([claim, shown, answers[0], median(clocks), median(processors)])
    header = ["Claim", "Text", "Answer", "Seconds", "Of the processor"]
    print(tabulate(rows, header, tablefmt="github", floatfmt=".2f"))


if __name__ == "__main__":
    main()
