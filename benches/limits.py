#!/usr/bin/env python3
"""Reads one large text in each format, in 1 GB of address space. Time and memory should grow in step with the size.

usage: limits.py [MEGABYTES...]
"""

import json
import random
import string
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path

from common import INDEX, measure, scratch

CAPPED = ("sh", "-c", 'ulimit -v 1000000; exec "$@"', "sh")


def paragraphs(megabytes: int) -> list[str]:
    generator = random.Random(1)
    words = ["".join(generator.choices(string.ascii_lowercase, k=generator.randint(2, 9))) for _ in range(5000)]
    return [" ".join(generator.choices(words, k=200))[:999] for _ in range(100)] * (10 * megabytes)


def each(before: str, after: str) -> Callable[[list[str]], str]:
    return lambda parts: "".join(before + part + after for part in parts)


FORMATS: dict[str, Callable[[list[str]], str]] = {
    "txt": "\n".join,
    "jsonl": lambda parts: json.dumps({"text": "\n".join(parts)}),
    "csv": lambda parts: 'id,text\n1,"' + "\n".join(parts) + '"',
    "html": each("<p>", "</p>"),
    "md": "\n\n".join,
    "rtf": lambda parts: "{\\rtf1 " + "\\par ".join(parts) + "}",
    "docx": each("<w:p><w:r><w:t>", "</w:t></w:r></w:p>"),
    "odt": each("<text:p>", "</text:p>"),
}
ARCHIVES = {
    "docx": ("word/document.xml", {}),
    "odt": ("content.xml", {"mimetype": "application/vnd.oasis.opendocument.text"}),
}


def write(path: Path, kind: str, content: str) -> None:
    if kind not in ARCHIVES:
        path.write_text(content)
        return
    main_part, others = ARCHIVES[kind]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in {**others, main_part: f"<document>{content}</document>"}.items():
            archive.writestr(name, part)


def main() -> None:
    folder = scratch()
    sizes = [int(size) for size in sys.argv[1:]] or [5, 50]
    texts = {f"{size} MB of prose": paragraphs(size) for size in sizes} | {"a 10 MB word": ["x" * 10**7]}
    for kind, render in FORMATS.items():
        for label, parts in texts.items():
            path, output = folder / f"large.{kind}", folder / "output"
            write(path, kind, render(parts))
            cost = measure(*CAPPED, INDEX, "extract", path, output=output)
            if output.stat().st_size < sum(map(len, parts)) - len(parts):
                sys.exit(f"{kind}: some of {label} is missing")
            print(f"{kind:6}{label:16}{cost}")
            path.unlink()


if __name__ == "__main__":
    main()
