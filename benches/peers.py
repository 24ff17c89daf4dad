"""Deduplicates JSON Lines with another library: 4-word shingles, 20 bands of 5 rows, the first of each group kept.

usage: peers.py gaoya|rensa|datasketch INPUT OUTPUT THRESHOLD
Each library holds its candidates to the threshold by their signatures, which is all that it offers.
"""

import json
import sys
from collections.abc import Callable
from itertools import islice
from typing import Any

BANDS, ROWS, SHINGLE_WORDS = 20, 5, 4
HASHES = BANDS * ROWS
BATCH_DOCUMENTS = 200

# From a batch of texts by their line numbers, to whether each is kept.
Judge = Callable[[dict[int, str]], list[bool]]


def shingles(text: str) -> list[str]:
    """Splitting at spaces is the quickest that Python has."""
    words = text.lower().split()
    return [*map(" ".join, zip(*(words[start:] for start in range(SHINGLE_WORDS)), strict=False))] or [text]


def with_gaoya(threshold: float) -> Judge:
    from gaoya.minhash import MinHashStringIndex

    index = MinHashStringIndex(
        jaccard_threshold=threshold, num_bands=BANDS, band_size=ROWS, lowercase=True, ngram_range=(SHINGLE_WORDS,) * 2
    )
    kept: set[int] = set()

    def judge(batch: dict[int, str]) -> list[bool]:
        texts = list(batch.values())
        index.par_bulk_insert_docs(list(batch), texts)
        for number, matches in zip(batch, index.par_bulk_query(texts), strict=True):
            if kept.isdisjoint(matches):
                kept.add(number)
        return [number in kept for number in batch]

    return judge


def with_rensa(threshold: float) -> Judge:
    from rensa import RMinHashDeduplicator

    seen = RMinHashDeduplicator(threshold, HASHES, use_lsh=True, num_bands=BANDS)
    return lambda batch: seen.add_pairs((str(number), shingles(text)) for number, text in batch.items())


def with_datasketch(threshold: float) -> Judge:
    from datasketch import MinHash, MinHashLSH

    index = MinHashLSH(num_perm=HASHES, params=(BANDS, ROWS))
    kept: dict[int, Any] = {}

    def judge(batch: dict[int, str]) -> list[bool]:
        sets = (list(map(str.encode, shingles(text))) for text in batch.values())
        for number, sketch in zip(batch, MinHash.generator(sets, num_perm=HASHES), strict=True):
            if all(sketch.jaccard(kept[other]) < threshold for other in index.query(sketch)):
                index.insert(number, sketch)
                kept[number] = sketch
        return [number in kept for number in batch]

    return judge


PEERS = {"gaoya": with_gaoya, "rensa": with_rensa, "datasketch": with_datasketch}


def main(peer: str, source: str, target: str, threshold: str) -> None:
    judge = PEERS[peer](float(threshold))
    with open(source, "rb") as lines, open(target, "wb") as output:
        numbered = enumerate(lines)
        while batch := dict(islice(numbered, BATCH_DOCUMENTS)):
            texts = {number: text for number, line in batch.items() if (text := json.loads(line)["text"]).strip()}
            verdicts = dict(zip(texts, judge(texts), strict=True))
            output.writelines(line for number, line in batch.items() if verdicts.get(number, True))


if __name__ == "__main__":
    if len(sys.argv) != 5 or sys.argv[1] not in PEERS:
        sys.exit(__doc__)
    main(*sys.argv[1:])
