"""All pairs by brute force, with none of nearkin's code: the reference for the other benchmarks."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np
from scipy import sparse

WORD = re.compile(r"\w+(?:[.'’]\w+|(?<=\d),\d+)*")
ROWS_AT_ONCE = 500
ODD_MULTIPLIER = np.uint64(0xD6E8FEB86659FD93)

Scores = dict[tuple[int, int], float]


def shingle_counts(texts: Iterable[str], length: int) -> sparse.csr_array:
    """A row for each text and a column for each run of `length` words."""
    numbers: dict[str, int] = defaultdict(count(1).__next__)
    rows = []
    for text in texts:
        words = np.fromiter(map(numbers.__getitem__, WORD.findall(text.lower())), np.uint64)
        size = min(length, len(words))
        hashes = np.zeros(len(words) - size + bool(size), np.uint64)
        for offset in range(size):
            hashes = (hashes ^ (hashes >> np.uint64(29)) ^ words[offset : offset + len(hashes)]) * ODD_MULTIPLIER
        rows.append(hashes)
    _, columns = np.unique(np.concatenate(rows), return_inverse=True)
    counts = sparse.csr_array((np.ones(len(columns)), columns, np.cumsum([0, *map(len, rows)])))
    counts.sum_duplicates()
    return counts


def products(matrix: sparse.csr_array) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """The dot products above zero of all rows a < b, as arrays of a, b and the product."""
    transposed = matrix.T.tocsr()
    for start in range(0, matrix.shape[0], ROWS_AT_ONCE):
        block = (matrix[start : start + ROWS_AT_ONCE] @ transposed).tocoo()
        later = block.row + start < block.col
        yield block.row[later] + start, block.col[later], block.data[later]


def similar_pairs(counts: sparse.csr_array, measure: str, least: float) -> Scores:
    matrix = counts if measure == "cosine" else counts.sign()
    squares = matrix.power(2).sum(axis=1)
    found: Scores = {}
    for a, b, dot in products(matrix):
        scores = dot / (np.sqrt(squares[a] * squares[b]) if measure == "cosine" else squares[a] + squares[b] - dot)
        close = scores >= least
        found.update(zip(zip(a[close].tolist(), b[close].tolist(), strict=True), scores[close].tolist(), strict=True))
    return found
