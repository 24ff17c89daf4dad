"""What the benchmarks share: the binaries, the corpus and the timing of whole processes."""

import atexit
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BINARIES = Path(os.environ.get("NEARKIN_BIN", Path(__file__).resolve().parent.parent / "target/release"))
INDEX, QUERY = BINARIES / "nearkin-index", BINARIES / "nearkin-query"


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU), peak {self.peak_megabytes:.0f} MB"


def measure(*command: object, output: Path | None = None) -> Cost:
    """Runs a whole process, with its standard output in `output`. A failure ends the benchmark."""
    with open(output or os.devnull, "wb") as stdout, tempfile.NamedTemporaryFile("r") as usage:
        # GNU time reports the child's own peak; a child forked from here would inherit ours.
        timed = ["time", "-f", "%U %S %M", "-o", usage.name, *map(str, command)]
        began = time.monotonic()
        done = subprocess.run(timed, stdout=stdout, stderr=subprocess.PIPE, text=True, check=False)
        seconds = time.monotonic() - began
        if done.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
        user, system, peak_kibibytes = map(float, usage.read().split())
    return Cost(seconds, user + system, peak_kibibytes * 1024 / 1e6)


def median_cost(*command: object, output: Path | None = None, runs: int = 3) -> Cost:
    return sorted((measure(*command, output=output) for _ in range(runs)), key=lambda cost: cost.seconds)[runs // 2]


def scratch() -> Path:
    """A folder that goes when the benchmark ends."""
    folder = Path(tempfile.mkdtemp(prefix="nearkin-bench-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def read_jsonl(path: Path) -> list[Any]:
    with open(path, encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]
