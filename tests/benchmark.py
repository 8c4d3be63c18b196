"""Times for `make bench`: each job with all its checks, in a fresh process, after symrel is imported."""

import statistics
import subprocess
import sys
import time

import sympy

from symrel import Repairable, System
from symrel.cli.session import Session

BRIDGE = [[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]]
WEIBULL = "survival(exp(-lambda_i t^alpha))"
FIFTY = {"units": 49, "failure_rate": "lambda", "repair_rate": "mu"}
RUNS = 5
TYPED = ["h(p) = 1 - (1 - p^2)^2", "= 1 - (1 - 2p^2 - p^4)", "= 2p^2 + p^4", "p = 0.9", "h(p) ≈ 2.276"]
JOBS = {
    "Weibull bridge, five symbolic rates: Barlow-Proschan of one component": lambda: System.from_paths(
        BRIDGE, lifetime=WEIBULL
    ).barlow_proschan(3),
    "The same, all five components and their sum": lambda: System.from_paths(
        BRIDGE, lifetime=WEIBULL
    ).barlow_proschan(),
    "The same, MTTF": lambda: System.from_paths(BRIDGE, lifetime=WEIBULL).mttf(),
    "5-out-of-10 structure function": lambda: System.k_out_of_n(5, 10).structure_function(),
    "Three parallel units with repair, six symbols: MTTF": lambda: System.parallel(
        3, lifetime="exponential(lambda_i)", repair_rate="mu_i"
    ).mttf(),
    "Birth-death chain of 50 states in lambda and mu: steady state": lambda: Repairable(**FIFTY).steady_state(),
    "The MTTF of that chain": lambda: Repairable(**FIFTY).mttf(),
    "Five lines in the shell, one of them with a slip": lambda: list(map(Session().run, TYPED)),
}

if __name__ == "__main__":
    if sys.argv[1:]:
        # SymPy finishes importing itself at its first sum.
        sympy.Symbol("x") + 1
        start = time.perf_counter()
        JOBS[sys.argv[1]]()
        print(time.perf_counter() - start)
    else:
        for job in JOBS:
            times = [float(subprocess.check_output([sys.executable, __file__, job])) for _ in range(RUNS)]
            print(f"{statistics.median(times):5.3f} s  {job}")
