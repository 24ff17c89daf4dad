#!/usr/bin/env python3
"""Holds `tune`'s predictions against what an index then does, and times `tune` and `reband`.

CORPUS is JSON Lines with "id" and "text". Needs numpy.

  accuracy     recall, candidates, query time and size, beside datasketch's choice (needs datasketch)
  boilerplate  the same on the corpus's paragraphs, each inside one of a few sites' templates
  speed        `tune` on the corpus and on --times as much, and `reband` against a rebuild
"""

import argparse
import json
import random
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from common import INDEX, QUERY, measure, median_cost, read_jsonl, scratch
from corpus import multiplied

WORK = scratch()
GOALS = [(0.5, 0.99), (0.7, 0.9), (0.8, 0.99), (0.9, 0.99)]
PAGES = 30_000
SITES = 12
# Every document is a query, unless a sample of them already meets this many candidates.
SAMPLE_QUERIES = 500
ENOUGH_CANDIDATES = 50_000


def write(name: str, texts: Iterable[str]) -> Path:
    with open(WORK / name, "w", encoding="utf-8") as lines:
        for number, text in enumerate(texts):
            print(json.dumps({"id": str(number), "text": text}, ensure_ascii=False), file=lines)
    return WORK / name


def ask(binary: Path, *arguments: object) -> list[Any]:
    measure(binary, *arguments, "--json", output=WORK / "answer")
    return read_jsonl(WORK / "answer")


def templated(corpus: Path) -> Iterator[str]:
    """Pages of which a third to two thirds are their site's template. One in ten has an edited copy."""
    draw = random.Random(1)
    texts = (document["text"].split() for document in read_jsonl(corpus)[::2])
    runs = [words[start : start + 200] for words in texts for start in range(0, len(words) - 200, 200)]
    draw.shuffle(runs)
    templates = [runs.pop()[: draw.randint(80, 160)] for _ in range(SITES)]
    for run in runs[:PAGES]:
        (template,) = draw.choices(templates, [1 / rank for rank in range(1, SITES + 1)])
        body = run[: draw.randint(80, 200)]
        yield " ".join(template + body)
        if draw.random() < 0.1:
            edits = draw.uniform(0, 0.2)
            yield " ".join(template + [draw.choice(run) if draw.random() < edits else word for word in body])


def observe(index: Path, queries: list[Path], threshold: float, bands: int, rows: int) -> tuple[int, float, float]:
    """The pairs that these bands find, and a query's candidates and milliseconds of CPU."""
    measure(INDEX, "reband", "--index", index, "--threshold", threshold, "--bands", bands, "--rows", rows)
    pairs = len(ask(QUERY, "pairs", "--index", index))
    for documents in queries:
        cost = measure(QUERY, "similar", "--index", index, documents, "--json", output=WORK / "answer")
        others = [max(answer["candidates"] - 1, 0) for answer in read_jsonl(WORK / "answer")]
        if sum(others) > ENOUGH_CANDIDATES:
            break
    return pairs, sum(others) / len(others), 1000 * cost.cpu_seconds / len(others)


def accuracy(corpus: Path) -> None:
    from datasketch import MinHashLSH  # type: ignore[import-untyped]

    index, texts = WORK / "index", [document["text"] for document in read_jsonl(corpus)]
    queries = [write("sample.jsonl", random.Random(1).sample(texts, min(SAMPLE_QUERIES, len(texts)))), corpus]
    measure(INDEX, "add", "--index", index, corpus)
    print(f"{len(texts):,} documents. Each figure is measured, with the prediction in brackets.")
    print("| threshold | pairs | chosen by | bands x rows | recall | candidates | ms a query |")
    for threshold, target in GOALS:
        peer = MinHashLSH(threshold=threshold)
        theirs = observe(index, queries, threshold, peer.b, peer.r)
        (report,) = ask(QUERY, "tune", "--index", index, "--recall", target)
        ours = observe(index, queries, threshold, report["recommended"]["bands"], report["recommended"]["rows"])
        # From files, `pairs` takes bands that miss under 0.04% even at the threshold.
        true_pairs = len(ask(QUERY, "pairs", corpus, "--threshold", threshold))
        for name, predicted, (pairs, candidates, milliseconds) in [
            (f"tune for {target}", report["recommended"], ours),
            ("datasketch", report["present"], theirs),
        ]:
            bands, rows = predicted["bands"], predicted["rows"]
            print(
                f"| {threshold} | {true_pairs:,} ({report['corpus']['similar_pairs']:,}) | {name} | {bands} x {rows} "
                f"| {pairs / true_pairs:.3f} ({predicted['recall']:.3f}) "
                f"| {candidates:.2f} ({predicted['candidates_per_query']:.2f}) "
                f"| {milliseconds:.2f} ({predicted['query_microseconds'] / 1000:.2f}) |",
                flush=True,
            )
    measure(INDEX, "add", "--index", WORK / "fresh", corpus)
    size = ask(INDEX, "stats", "--index", WORK / "fresh")[0]["bytes"]
    print(f"index of 20 x 5: {size / 1e6:.1f} MB ({ask(QUERY, 'tune', corpus)[0]['present']['index_bytes'] / 1e6:.1f})")


def speed(corpus: Path, times: int, runs: int) -> None:
    index = WORK / "index"
    if times > 1:
        corpus = write("large.jsonl", multiplied(corpus, times))
    print(f"{corpus.stat().st_size / 1e6:,.0f} MB")
    rebuilds = []
    for _ in range(runs):
        shutil.rmtree(index, ignore_errors=True)
        rebuilds.append(measure(INDEX, "add", "--index", index, corpus, "--bands", 25, "--rows", 4))
    rebands = [measure(INDEX, "reband", "--index", index, "--bands", 24 - run, "--rows", 4) for run in range(runs)]
    rebuild, reband = (sorted(costs, key=lambda cost: cost.seconds)[runs // 2] for costs in (rebuilds, rebands))
    print(f"rebuild: {rebuild}\nreband: {reband}, {rebuild.seconds / reband.seconds:.0f} times as fast")
    for name, source in [("files", str(corpus)), ("index", f"--index={index}")]:
        print(f"tune from {name}:", median_cost(QUERY, "tune", source, "--html", WORK / "report.html", runs=runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["accuracy", "boilerplate", "speed"])
    parser.add_argument("corpus", type=Path, metavar="CORPUS")
    parser.add_argument("--times", type=int, default=1, choices=range(1, 27), metavar="1..26")
    parser.add_argument("--runs", type=int, default=3, help="of which the median counts")
    arguments = parser.parse_args()
    if arguments.what == "speed":
        speed(arguments.corpus, arguments.times, arguments.runs)
    elif arguments.what == "boilerplate":
        accuracy(write("pages.jsonl", templated(arguments.corpus)))
    else:
        accuracy(arguments.corpus)


if __name__ == "__main__":
    main()
