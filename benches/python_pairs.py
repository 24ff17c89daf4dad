"""From a list of strings to its pairs, in Python: nearkin beside gaoya, rensa and datasketch.

The others get 4-word shingles and 20 bands of 5 rows, and hold their candidates to the threshold by their signatures,
which is quicker than the exact score that nearkin computes. Needs the wheel, and benches/requirements.txt.
"""

import argparse
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import exact
from common import read_jsonl, scratch
from corpus import as_json_lines
from peers import BANDS, HASHES, ROWS, SHINGLE_WORDS, shingles

THRESHOLD = 0.8
# Every tool splits words in its own way, and so does the reference. That moves a score by less than this.
MARGIN = 0.02
BATCH_TEXTS = 200

Pairs = set[tuple[int, int]]


def with_nearkin(texts: list[str]) -> Pairs:
    import nearkin

    return {(pair.a, pair.b) for pair in nearkin.pairs(texts, threshold=THRESHOLD)}


def with_gaoya(texts: list[str]) -> Pairs:
    from gaoya.minhash import MinHashStringIndex

    index = MinHashStringIndex(32, THRESHOLD, BANDS, ROWS, None, "word", True, (SHINGLE_WORDS, SHINGLE_WORDS))
    index.par_bulk_insert_docs(list(range(len(texts))), texts)
    return {(a, b) for a, matches in enumerate(index.par_bulk_query(texts)) for b in matches if a < b}


def with_rensa(texts: list[str]) -> Pairs:
    from rensa import RMinHash, RMinHashLSH

    index, sketches = RMinHashLSH(THRESHOLD, HASHES, BANDS), []
    for start in range(0, len(texts), BATCH_TEXTS):
        sketches += RMinHash.from_token_sets(list(map(shingles, texts[start : start + BATCH_TEXTS])), HASHES, 1)
    index.insert_pairs(list(enumerate(sketches)))
    candidates = ((a, b) for a, mates in enumerate(index.query_all(sketches)) for b in mates if a < b)
    return {(a, b) for a, b in candidates if sketches[a].jaccard(sketches[b]) >= THRESHOLD}


def with_datasketch(texts: list[str]) -> Pairs:
    from datasketch import MinHash, MinHashLSH

    index = MinHashLSH(num_perm=HASHES, params=(BANDS, ROWS))
    pairs: Pairs = set()
    sketches = MinHash.bulk((list(map(str.encode, shingles(text))) for text in texts), num_perm=HASHES)
    for b, sketch in enumerate(sketches):
        pairs.update((a, b) for a in index.query(sketch) if sketch.jaccard(sketches[a]) >= THRESHOLD)
        index.insert(b, sketch)
    return pairs


TOOLS: dict[str, Callable[[list[str]], Pairs]] = {
    "nearkin": with_nearkin,
    "gaoya": with_gaoya,
    "rensa": with_rensa,
    "datasketch": with_datasketch,
}


def true_scores(texts: list[str]) -> exact.Scores:
    return exact.similar_pairs(exact.shingle_counts(texts, SHINGLE_WORDS), "jaccard", THRESHOLD - MARGIN)


def quality(found: Pairs, scores: exact.Scores) -> str:
    """Against brute force, leaving out the pairs within the margin of the threshold."""
    sure = {pair for pair, score in scores.items() if score >= THRESHOLD + MARGIN}
    return f"recall {len(found & sure) / max(len(sure), 1):.2%}, {len(found - scores.keys()):,} false"


def read_texts(corpus: Path | None) -> list[str]:
    """Without the empty ones, which the other tools would all pair with one another."""
    return [record["text"] for record in read_jsonl(as_json_lines(corpus, scratch())) if record["text"].strip()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, help="in any format that nearkin reads; default: generated")
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=TOOLS)
    parser.add_argument("--runs", type=int, default=3, help="of each tool; the median counts")
    parser.add_argument("--time-only", action="store_true", help="skip the brute force, which is slow on large corpora")
    flags = parser.parse_args()

    texts = read_texts(flags.corpus)
    print(f"{len(texts):,} texts, {sum(len(text.encode()) for text in texts) / 1e6:.0f} MB", flush=True)
    scores = None if flags.time_only else true_scores(texts)
    for tool in flags.tools:
        TOOLS[tool](texts[:2])  # Imports are not timed.
        costs = []
        for _ in range(flags.runs):
            began, cpu_began = time.monotonic(), time.process_time()
            found = TOOLS[tool](texts)
            costs.append((time.monotonic() - began, time.process_time() - cpu_began))
        seconds, cpu_seconds = sorted(costs)[flags.runs // 2]
        result = f"{tool} {version(tool)}: {seconds:.2f} s ({cpu_seconds:.2f} s of CPU), {len(found):,} pairs"
        print(result if scores is None else f"{result}, {quality(found, scores)}", flush=True)


if __name__ == "__main__":
    main()
