#!/usr/bin/env python3
"""Load on a server of its own, on loopback: throughput, latency at a fixed rate, and memory over time.

benches/service.py corpus.jsonl               similar, check and PUT, 10 seconds a step
benches/service.py corpus.jsonl --soak 300    five minutes of mixed requests, with the memory as they go
"""

import argparse
import contextlib
import itertools
import json
import os
import random
import selectors
import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from common import INDEX, QUERY, measure, scratch

QUERY_WORDS = 300
QUERIES = 4000
CONNECTIONS = 32
PATIENCE_SECONDS = 30


def sample_queries(corpus: Path) -> tuple[list[str], list[str]]:
    """Excerpts from all over the corpus, and lightly edited copies of its documents of about their length."""
    chance = random.Random(1)
    excerpts, near_copies = [], []
    with open(corpus, encoding="utf-8") as lines:
        for line in lines:
            words = json.loads(line)["text"].split()
            if len(words) >= QUERY_WORDS:
                start = chance.randint(0, len(words) - QUERY_WORDS)
                excerpts.append(" ".join(words[start : start + QUERY_WORDS]))
            if abs(len(words) - QUERY_WORDS) <= QUERY_WORDS / 4:
                words[chance.randrange(len(words))] = "edited"
                near_copies.append(" ".join(words))
    if not excerpts or not near_copies:
        sys.exit(f"{corpus} needs documents of about {QUERY_WORDS} words")
    return chance.choices(excerpts, k=QUERIES), chance.choices(near_copies, k=QUERIES)


def request(line: str, **fields: object) -> bytes:
    body = json.dumps(fields).encode()
    head = f"{line} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
    return head.encode() + b"\r\n\r\n" + body


@dataclass
class Server:
    pid: int
    port: int

    def cpu_seconds(self) -> float:
        user, system = Path(f"/proc/{self.pid}/stat").read_text().split()[13:15]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        return int(Path(f"/proc/{self.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


@contextlib.contextmanager
def serving(index: Path, *flags: str) -> Iterator[Server]:
    """The request log stays on, as it is by default."""
    command = [str(QUERY), "serve", "--index", str(index), "--listen", "127.0.0.1:0", "--json", *flags]
    environment = {name: value for name, value in os.environ.items() if name != "NEARKIN_TOKEN"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as process:
        try:
            assert process.stdout
            yield Server(process.pid, int(json.loads(process.stdout.readline())["url"].rsplit(":", 1)[1]))
        finally:
            process.terminate()


@dataclass
class Tally:
    latencies: list[float] = field(default_factory=list)
    statuses: Counter[int] = field(default_factory=Counter)
    with_findings: int = 0

    def take(self, answer: bytearray, due: float) -> bool:
        """Counts the answer, if it is whole."""
        head, separator, body = answer.partition(b"\r\n\r\n")
        if not separator or len(body) < int(head.partition(b"content-length: ")[2].partition(b"\r")[0]):
            return False
        self.latencies.append(time.monotonic() - due)
        self.statuses[int(head[9:12])] += 1
        self.with_findings += b'"jaccard"' in body
        return True


def drive(port: int, requests: Iterator[bytes], seconds: float, rate: float | None) -> Tally:
    """Sends at `rate`, or else as fast as the answers come.

    Latency counts from when a request was due, so a server that stalls cannot hide it by holding up the client.
    """
    idle = [socket.create_connection(("127.0.0.1", port)) for _ in range(CONNECTIONS)]
    selector, tally, sent = selectors.DefaultSelector(), Tally(), 0
    for connection in idle:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        selector.register(connection, selectors.EVENT_READ)
    waiting: dict[object, tuple[socket.socket, float, bytearray]] = {}
    began = time.monotonic()
    while True:
        now = time.monotonic()
        due = began + sent / rate if rate else now
        may_send = bool(idle) and max(due, now - PATIENCE_SECONDS) < began + seconds
        if may_send and due <= now:
            connection = idle.pop(0)
            connection.sendall(next(requests))
            waiting[connection], sent = (connection, due, bytearray()), sent + 1
            continue
        if not may_send and not waiting:
            break
        ready = selector.select(due - now if may_send else PATIENCE_SECONDS)
        if not ready and not may_send:
            sys.exit("the server does not answer")
        for key, _ in ready:
            connection, was_due, answer = waiting[key.fileobj]
            answer += connection.recv(1 << 16) or sys.exit("the server closed a connection")
            if tally.take(answer, was_due):
                idle.append(waiting.pop(connection)[0])
    for connection in idle:
        connection.close()
    return tally


def step(name: str, server: Server, requests: Iterator[bytes], seconds: float, rate: float | None = None) -> None:
    began, cpu_before = time.monotonic(), server.cpu_seconds()
    tally = drive(server.port, requests, seconds, rate)
    count, latencies = len(tally.latencies), sorted(tally.latencies)
    print(
        f"{name:<22} {count / (time.monotonic() - began):>6.0f}/s"
        f"  p50 {latencies[count // 2] * 1e3:>5.1f} ms  p99 {latencies[count * 99 // 100] * 1e3:>5.1f} ms"
        f"  server CPU {(server.cpu_seconds() - cpu_before) / count * 1e3:.2f} ms each  {server.megabytes():.0f} MB"
        f"  {tally.with_findings / count:.0%} with findings  {dict(tally.statuses)}",
        flush=True,
    )
    if set(tally.statuses) - {200, 201, 409}:
        sys.exit("some requests failed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path, help="JSON Lines with id and text")
    parser.add_argument("--seconds", type=float, default=10, help="length of each step")
    parser.add_argument("--soak", type=float, metavar="SECONDS", help="follow the memory instead")
    parser.add_argument("--soak-rate", type=float, default=300, help="requests a second, a tenth of them checks")
    arguments = parser.parse_args()

    index, seconds = scratch() / "idx", arguments.seconds
    measure(INDEX, "add", "--index", index, arguments.corpus)
    excerpts, near_copies = sample_queries(arguments.corpus)
    similar = [
        request("POST /v1/similar", text=text) for pair in zip(excerpts, near_copies, strict=True) for text in pair
    ]
    check = [request("POST /v1/check", text=text) for text in excerpts]

    with serving(index) as server:
        if arguments.soak:
            similars, checks = itertools.cycle(similar), itertools.cycle(check)
            mixed = (next(similars if number % 10 else checks) for number in itertools.count())
            for part in range(1, 11):
                step(
                    f"mixed, {arguments.soak * part / 10:.0f} s",
                    server,
                    mixed,
                    arguments.soak / 10,
                    arguments.soak_rate,
                )
            return
        for name, requests, rate in [("similar", similar, 3000), ("check", check, 200)]:
            step(f"{name}, flat out", server, itertools.cycle(requests), seconds)
            step(f"{name}, {rate} a second", server, itertools.cycle(requests), seconds, rate)
    with serving(index, "--writable") as server:
        for name, if_new in [("put", False), ("put if new", True)]:
            # Shuffled words are a new text each time.
            texts = (" ".join(random.sample(words, len(words))) for words in itertools.cycle(map(str.split, excerpts)))
            puts = (
                request(f"PUT /v1/documents/{if_new}-{n}", text=text, if_new=if_new) for n, text in enumerate(texts)
            )
            step(f"{name}, flat out", server, puts, seconds)


if __name__ == "__main__":
    main()
