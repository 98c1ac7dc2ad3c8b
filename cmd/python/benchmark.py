"""Times Problem.score on the example tls. BenchmarkScore in runtime/hgc gives the time without Python."""

import statistics
import subprocess
import timeit

import hgc
from hgc._binary import binary

problem = hgc.Problem(subprocess.check_output([binary(), "example", "tls"], encoding="utf-8"))
guess = problem.guess
seconds = statistics.median(timeit.repeat(lambda: problem.score(guess), number=1, repeat=5000))
print(f"{1e6 * seconds:.0f} µs a call")
