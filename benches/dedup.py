"""Compares `dedup` with gaoya, rensa and datasketch: whole processes that read JSON Lines and write the kept ones.

Needs GNU time, and `pip install -r benches/requirements.txt`.
"""

import argparse
import sys
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import exact
from common import QUERY, median_cost, read_jsonl, scratch
from corpus import as_json_lines
from peers import PEERS, SHINGLE_WORDS

TOOLS = ["nearkin", "stream", *PEERS]
# Every tool splits words in its own way, and so does the reference. That seldom moves a score by more than this.
MARGIN = 0.02


def contender(tool: str, corpus: Path, output: Path, threshold: float, documents: int) -> tuple[str, list[object]]:
    """A tool's name in the table, and its command."""
    ours = [QUERY, "dedup", corpus, "--output", output, "--threshold", threshold]
    if tool == "nearkin":
        return "nearkin", ours
    if tool == "stream":
        return "nearkin --stream", [*ours, "--stream", "--expect", documents]
    try:
        name = f"{tool} {version(tool)}"
    except PackageNotFoundError:
        sys.exit(f"{tool} is not installed. Run: pip install -r benches/requirements.txt")
    return name, [sys.executable, Path(__file__).with_name("peers.py"), tool, corpus, output, threshold]


def kept_lines(corpus: Path, output: Path) -> set[int]:
    kept = set()
    with open(corpus, "rb") as lines, open(output, "rb") as copies:
        copy = copies.readline()
        for number, line in enumerate(lines):
            if line == copy:
                kept.add(number)
                copy = copies.readline()
    if copy:
        sys.exit("an output holds a line that is not in the corpus, or not in its order")
    return kept


def duplicates_among(documents: set[int], scores: exact.Scores, threshold: float) -> int:
    """How many of `documents` an exact search would remove."""
    kept = set(documents)
    for (a, b), score in sorted(scores.items()):
        if score >= threshold and a in kept:
            kept.discard(b)
    return len(documents) - len(kept)


def quality(kept: set[int], documents: int, scores: exact.Scores, threshold: float) -> list[str]:
    everything = set(range(documents))

    def recall(least: float) -> str:
        there_were = duplicates_among(everything, scores, least)
        return f"{1 - duplicates_among(kept, scores, least) / there_were:.2%}" if there_were else "-"

    def false_removals(least: float) -> str:
        covered = {one for pair, score in scores.items() if score >= least and kept.intersection(pair) for one in pair}
        return f"{len(everything - kept - covered):,}"

    return [
        f"{documents - len(kept):,}",
        f"{recall(threshold)} ({recall(threshold + MARGIN)})",
        f"{false_removals(threshold)} ({false_removals(threshold - MARGIN)})",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, help="in any format that nearkin reads; default: generated")
    parser.add_argument("--threshold", type=float, default=0.8)
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=TOOLS)
    parser.add_argument("--runs", type=int, default=3, help="of each tool; the median counts")
    parser.add_argument("--time-only", action="store_true", help="skip the brute force, which is slow on large corpora")
    flags = parser.parse_args()

    folder = scratch()
    corpus, output = as_json_lines(flags.corpus, folder), folder / "kept.jsonl"
    with open(corpus, "rb") as lines:
        documents = sum(1 for _ in lines)
    contenders = [contender(tool, corpus, output, flags.threshold, documents) for tool in flags.tools]
    print(f"{documents:,} documents, {corpus.stat().st_size / 1e6:.0f} MB, threshold {flags.threshold}", flush=True)
    headings, scores = ["tool", "seconds", "CPU seconds", "peak MB"], None
    if not flags.time_only:
        headings += ["removed", "recall", "false removals"]
        counts = exact.shingle_counts((record["text"] for record in read_jsonl(corpus)), SHINGLE_WORDS)
        scores = exact.similar_pairs(counts, "jaccard", flags.threshold - MARGIN)
        print(f"In brackets: leaving out the pairs within {MARGIN} of the threshold.")
    print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for name, command in contenders:
        cost = median_cost(*command, runs=flags.runs)
        cells = [name, f"{cost.seconds:.2f}", f"{cost.cpu_seconds:.2f}", f"{cost.peak_megabytes:.0f}"]
        if scores is not None:
            cells += quality(kept_lines(corpus, output), documents, scores, flags.threshold)
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
