"""Shows that huge groups of like pages cost time in proportion to their size: four times the pages, and the ratio."""

import random
from collections.abc import Callable

from common import QUERY, measure, scratch
from corpus import write_texts

PAGE = [f"word{number}" for number in range(200)]


def one_word_changed(number: int) -> list[str]:
    page = PAGE.copy()
    page[random.randrange(len(page))] = f"own{number}"
    return page


CROWDS: list[tuple[str, int, Callable[[int], list[str]]]] = [
    ("copies of one page", 200_000, lambda _: PAGE),
    ("pages that differ in one word", 50_000, one_word_changed),
    # They meet in nearly every bucket, but at 0.71 no two are a pair.
    ("pages of one template", 50_000, lambda number: PAGE + [f"own{number}x{word}" for word in range(40)]),
]


def main() -> None:
    random.seed(1)
    folder = scratch()
    for name, pages, page in CROWDS:
        small, large = (
            write_texts(folder / f"{size}.jsonl", (" ".join(page(number)) for number in range(size)))
            for size in (pages // 4, pages)
        )
        for command in ("clusters", "clusters --transitive", "dedup"):
            flags = ["--output", folder / "kept.jsonl"] if command == "dedup" else []
            quarter, whole = (measure(QUERY, *command.split(), corpus, *flags) for corpus in (small, large))
            growth = whole.cpu_seconds / max(quarter.cpu_seconds, 0.01)
            print(f"{pages:,} {name}, {command}: {whole}; {growth:.1f} times the CPU of a quarter", flush=True)


if __name__ == "__main__":
    main()
