"""Prints a line for each bundle of device code in a library: its machine code, and its PTX."""

import re
import struct
import sys
from pathlib import Path

data = Path(sys.argv[1]).read_bytes()
for bundle in re.finditer(re.escape(struct.pack("<IHH", 0xBA55ED50, 1, 16)), data):
    at = bundle.end() + 8
    end = at + struct.unpack_from("<Q", data, bundle.end())[0]
    names = []
    while at < end:
        kind, _, header_size, size, architecture = struct.unpack_from("<HHIQ12xI", data, at)
        names.append(f"{'compute' if kind == 1 else 'sm'}_{architecture}")
        at += header_size + size
    print(*names)
