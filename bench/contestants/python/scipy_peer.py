"""SciPy as a contestant: eigsh with a shift of 0. It speaks the protocol of serve.ts."""

import json
import socket
import sys
import time

try:
    import numpy
    from scipy import sparse
    from scipy.sparse.linalg import eigsh
except ImportError:
    sys.exit("cannot import scipy: install python3-scipy")

MODES = 10
TOLERANCE = 1e-10  # Cyclade's default. SciPy's own asks for more, and is slower.


def solve(a, side):
    """Times the factorization and the iteration, then checks the values against the known ones."""
    start = time.perf_counter()
    values, _ = eigsh(a, k=MODES, sigma=0, tol=TOLERANCE)
    seconds = time.perf_counter() - start
    line = 4 * numpy.sin(numpy.pi / 2 * numpy.arange(1, side + 1) / (side + 1)) ** 2
    known = numpy.sort(numpy.add.outer(line, line), axis=None)[:MODES]
    right = numpy.allclose(numpy.sort(values), known, rtol=1e-9, atol=0)
    return {"seconds": seconds, "note": "" if right else "misses a copy of a double value"}


def serve(path):
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(path)
    for line in connection.makefile():
        request = json.loads(line)
        stencil = request["inputs"][0]
        side = stencil["side"]
        edge = sparse.diags(stencil["weights"], [-1, 0, 1], shape=(side, side), dtype=float)
        a = sparse.kronsum(edge, edge, format="csc")
        samples = sorted((solve(a, side) for _ in range(request["calls"])), key=lambda s: s["seconds"])
        median = samples[(len(samples) - 1) // 2]
        connection.sendall((json.dumps({"sample": median}) + "\n").encode())


serve(sys.argv[1])
