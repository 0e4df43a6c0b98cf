"""A script that imports the libraries once, and forks a fresh kernel for each line of its input.

Imports would otherwise take a third of the build. A line holds a kernel's arguments as JSON, and
is answered with its process id.
"""

import contextlib
import gc
import importlib
import json
import os
import signal
import sys

LIBRARIES = (
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    # Both packages load their parts only on first use.
    "lotbook.claims.sliders",
    "lotbook.claims.stale",
    "lotbook.claims.statements",
    "lotsched.figures.tables",
    "lotsched.models.aggregate",
    "lotsched.plots.style",
    "lotsched.scheduling.solve",
    "matplotlib.backends.backend_svg",
    "scipy.stats",
    # SymPy imports these only when it first simplifies, integrates or compiles.
    "sympy.codegen.ast",
    "sympy.integrals.manualintegrate",
    "sympy.physics.units",
    "sympy.tensor.tensor",
)

if __name__ == "__main__":
    gc.set_threshold(100_000)  # SymPy makes many small objects, and keeps most of them
    for name in LIBRARIES:
        with contextlib.suppress(Exception):  # the notebook that needs it will report the fault
            importlib.import_module(name)
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that ended kernels vanish
    for line in sys.stdin:
        kernel = os.fork()
        if kernel:
            print(kernel, flush=True)
            continue
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for stream in (0, 1):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        sys.modules["ipykernel.kernelapp"].launch_new_instance(json.loads(line))
        break
