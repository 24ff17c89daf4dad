#!/usr/bin/env python3
"""Measures the reading of wiki dumps.

usage: dumps.py speed DUMP.xml.bz2    indexing and extracting beside lbzip2 -dc, in turn
       dumps.py memory DUMP           the peak memory of indexing, such as of one page's long history
       dumps.py hostile               time and memory for one page of broken markup, at two sizes
"""

import shutil
import statistics
import sys
from xml.sax.saxutils import escape

from common import INDEX, Cost, measure, scratch

RUNS = 5
HOSTILE_MEGABYTES = (5, 50)
# The first half of a page repeats the first string, and the second half the other.
HOSTILE_MARKUP = [
    ("word ", "word "),
    ("{{", "{{"),
    ("{{nowrap|", "}}"),
    ("[[", "[["),
    ("[[File:a.png|", "]]"),
    ("<ref>", "</r"),
    ("\n{|", "||"),
    ("'''", "''a"),
    ("\n==a==", "\n==a==\nb"),
]
WORK = scratch()


def index(dump: str) -> Cost:
    shutil.rmtree(WORK / "index", ignore_errors=True)
    return measure(INDEX, "add", "--index", WORK / "index", dump)


def speed(dump: str) -> None:
    turns = [(measure("lbzip2", "-dc", dump), measure(INDEX, "extract", dump), index(dump)) for _ in range(RUNS)]
    for column, name in enumerate(["lbzip2 -dc", "extract", "add"]):
        cost = sorted((turn[column] for turn in turns), key=lambda cost: cost.seconds)[RUNS // 2]
        ratio = statistics.median(turn[column].seconds / turn[0].seconds for turn in turns)
        print(f"{name:10}  {ratio:.2f}x  {cost}")


def memory(dump: str) -> None:
    print(index(dump))


def hostile() -> None:
    dump = WORK / "page.xml"
    for halves in HOSTILE_MARKUP:
        costs = []
        for megabytes in HOSTILE_MEGABYTES:
            text = "".join(half * (megabytes * 500_000 // len(half)) for half in map(escape, halves))
            page = f"<page><title>A</title><revision><text>{text}</text></revision></page>"
            dump.write_text(f"<mediawiki>{page}</mediawiki>")
            costs.append(f"{megabytes} MB: {measure(INDEX, 'extract', dump)}")
        print(f"{halves!r:28}", "; ".join(costs))


match sys.argv[1:]:
    case ["speed", path]:
        speed(path)
    case ["memory", path]:
        memory(path)
    case ["hostile"]:
        hostile()
    case _:
        sys.exit(__doc__)
