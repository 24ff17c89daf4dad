"""Times `add` and queries on a corpus, and on ten copies of it that share no shingle.

usage: indexing.py [CORPUS]    in any format that nearkin reads; default: generated
Needs GNU time, numpy, and free space for 20 times the corpus.
"""

import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

from common import INDEX, QUERY, Cost, measure, median_cost, read_jsonl, scratch
from corpus import as_json_lines, multiplied, write_texts

WORK = scratch()
QUERY_WORDS = 1500


def build(name: str, corpus: Path, *flags: object, runs: int = 5) -> Cost:
    index, costs = WORK / name, []
    for _ in range(runs):
        shutil.rmtree(index, ignore_errors=True)
        costs.append(measure(INDEX, "add", "--index", index, corpus, *flags))
    cost = sorted(costs, key=lambda cost: cost.seconds)[runs // 2]
    size = sum(file.stat().st_size for file in index.rglob("*") if file.is_file())
    print(f"add, {name}: {cost}; index {size / 1e6:.1f} MB, {size / corpus.stat().st_size:.3f} of the input")
    return cost


def milliseconds(*command: object) -> float:
    began = time.monotonic()
    subprocess.run([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    return (time.monotonic() - began) * 1e3


def main() -> None:
    corpus = as_json_lines(Path(sys.argv[1]) if len(sys.argv) > 1 else None, WORK)
    texts = [document["text"] for document in read_jsonl(corpus)]
    print(f"{len(texts):,} documents, {corpus.stat().st_size / 1e6:.0f} MB")
    build("small", corpus)
    build("signatures only", corpus, "--signatures-only")
    one, two = (build(f"--threads {n}", corpus, "--threads", n).seconds for n in (1, 2))
    print(f"two threads are {one / two:.2f} times as fast as one")
    build("large", write_texts(WORK / "large.jsonl", multiplied(corpus, 10)), "--memory", "512M", runs=1)

    queries = write_texts(WORK / "queries.jsonl", texts[::100])
    essays = [" ".join(words[:QUERY_WORDS]) for text in texts[::50] if len(words := text.split()) >= QUERY_WORDS][:21]
    singles = [write_texts(WORK / f"single{number}.jsonl", [essay]) for number, essay in enumerate(essays)]
    for verb in ("similar", "check"):
        for name in ("small", "large"):
            command = [QUERY, verb, "--index", WORK / name, "--json"]
            single = statistics.median(milliseconds(*command, query) for query in singles)
            print(f"{verb}, {name}: {len(texts[::100])} queries {median_cost(*command, queries)}; one {single:.1f} ms")


if __name__ == "__main__":
    main()
