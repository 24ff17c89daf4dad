"""The corpus of a benchmark: the one that the user names, or a generated one."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from common import INDEX, measure, read_jsonl

VOCABULARY_WORDS = 100_000
GENERATED_DOCUMENTS = 12_000
SHARE_OF_COPIES = 0.4


def generated_texts(documents: int) -> Iterator[str]:
    """Words that follow Zipf's law. Some texts are edited copies, whose similarities cover the whole range."""
    random = np.random.default_rng(1)
    letters = np.array(list("etaoinshrdlcumwfgypbvk"))
    spell = np.array(["".join(random.choice(letters, 2 + len(str(rank)))) for rank in range(VOCABULARY_WORDS)], object)

    def draw(words: int) -> np.ndarray:
        return (VOCABULARY_WORDS ** random.random(words)).astype(np.int32)

    texts: list[np.ndarray] = []
    for _ in range(documents):
        if texts and random.random() < SHARE_OF_COPIES:
            words = texts[random.integers(len(texts))].copy()
            edited = random.random(len(words)) < 0.3 * random.random() ** 3
            words[edited] = draw(edited.sum())
        else:
            words = draw(20 + int(random.lognormal(6.5, 1)))
        texts.append(words)
        yield " ".join(spell[words])


def write_texts(path: Path, texts: Iterable[str]) -> Path:
    """JSON Lines whose ids are their line numbers, from 0."""
    with open(path, "w", encoding="utf-8") as lines:
        lines.writelines(json.dumps({"id": str(number), "text": text}) + "\n" for number, text in enumerate(texts))
    return path


def as_json_lines(named: Path | None, folder: Path) -> Path:
    """`named` may be in any format that nearkin reads."""
    path = folder / "corpus.jsonl"
    if named is None:
        return write_texts(path, generated_texts(GENERATED_DOCUMENTS))
    measure(INDEX, "extract", named, output=path)
    return path


def multiplied(corpus: Path, times: int) -> Iterator[str]:
    """Copies with their letters rotated: each has the corpus's own pairs, and none with another copy."""
    letters = b"abcdefghijklmnopqrstuvwxyz"
    texts = [document["text"].encode() for document in read_jsonl(corpus)]
    for shift in range(times):
        rotated = letters[shift:] + letters[:shift]
        table = bytes.maketrans(letters + letters.upper(), rotated + rotated.upper())
        yield from (text.translate(table).decode() for text in texts)
