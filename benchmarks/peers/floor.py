"""The floor: Oxigraph only parses the input, and as many bytes are written as dctm wrote.

python -m benchmarks.peers.floor records.nt BYTES output
"""

import sys
from collections import deque

import pyoxigraph

if __name__ == "__main__":
    source, size, target = sys.argv[1:]
    deque(pyoxigraph.parse(path=source, lenient=True), maxlen=0)
    with open(target, "wb") as output:
        output.writelines(bytes(min(2**20, left)) for left in range(int(size), 0, -(2**20)))
