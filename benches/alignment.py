"""Scores and times `compare --pairs` on a text-alignment corpus of PAN 2013.

usage: alignment.py FOLDER     with susp/, src/ and a folder of XML labels for each kind of obfuscation

The aligner's constants were fitted on the pairs whose suspicious document has an even number.
"""

import math
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from xml.etree import ElementTree

from common import QUERY, measure, read_jsonl, scratch

# The characters of the suspicious document, and those of the source.
Passage = tuple[range, range]


@dataclass
class Pair:
    kind: str
    is_held_out: bool
    labelled: list[Passage]
    found: list[Passage]


def labelled_passages(label: Path) -> list[Passage]:
    def side(feature: ElementTree.Element, name: str) -> range:
        start = int(feature.attrib[f"{name}_offset"])
        return range(start, start + int(feature.attrib[f"{name}_length"]))

    features = ElementTree.parse(label).findall("feature[@name='plagiarism']")
    return [(side(feature, "this"), side(feature, "source")) for feature in features]


def intersections(passage: Passage, others: list[Passage]) -> list[Passage]:
    def common(a: range, b: range) -> range:
        return range(max(a.start, b.start), min(a.stop, b.stop))

    both_sides = ((common(passage[0], ours), common(passage[1], theirs)) for ours, theirs in others)
    return [sides for sides in both_sides if all(sides)]


def share_within(passage: Passage, others: list[Passage]) -> float:
    parts = intersections(passage, others)
    return sum(len(set().union(*side)) for side in zip(*parts, strict=True)) / sum(map(len, passage))


def verdict(pairs: list[Pair]) -> str:
    if not any(pair.labelled for pair in pairs):
        return f"{sum(bool(pair.found) for pair in pairs)} of {len(pairs)} pairs have a passage"
    recall = fmean(share_within(case, pair.found) for pair in pairs for case in pair.labelled)
    precision = fmean(share_within(passage, pair.labelled) for pair in pairs for passage in pair.found)
    splits = (len(intersections(case, pair.found)) for pair in pairs for case in pair.labelled)
    granularity = fmean(filter(None, splits))
    plagdet = 2 / (1 / precision + 1 / recall) / math.log2(1 + granularity)
    return f"plagdet {plagdet:.3f}, precision {precision:.3f}, recall {recall:.3f}, granularity {granularity:.3f}"


def main(corpus: Path) -> None:
    labels, folder = sorted(corpus.glob("*/suspicious-*.xml")), scratch()
    names = [label.stem.partition("-source-")[::2] for label in labels]
    lines = (f"{corpus}/susp/{suspect}.txt\t{corpus}/src/source-{source}.txt\n" for suspect, source in names)
    (folder / "pairs.tsv").write_text("".join(lines))
    cost = measure(QUERY, "compare", "--pairs", folder / "pairs.tsv", "--json", output=folder / "found.jsonl")
    print(f"{len(labels)} pairs: {cost}")
    pairs = []
    for label, (suspect, _), answer in zip(labels, names, read_jsonl(folder / "found.jsonl"), strict=True):
        found = [(range(p["start"], p["end"]), range(p["source_start"], p["source_end"])) for p in answer["passages"]]
        pairs.append(Pair(label.parent.name, int(suspect[-1]) % 2 == 1, labelled_passages(label), found))
    held_out = [pair for pair in pairs if pair.is_held_out]
    for kind in sorted({pair.kind for pair in pairs}):
        print(f"held out, {kind}: {verdict([pair for pair in held_out if pair.kind == kind])}")
    print(f"held out: {verdict(held_out)}")
    print(f"fitted: {verdict([pair for pair in pairs if not pair.is_held_out])}")
    print(f"all: {verdict(pairs)}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
