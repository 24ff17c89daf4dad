"""Kills writers at random moments, and holds the index against what was acknowledged.

usage: kills.py CORPUS.jsonl [KILLS]

After each kill the index must verify, and hold the state before the command or after it. An add may also
have left a prefix of its input. Texts come from CORPUS, which needs 2,000 of them.
"""

import itertools
import json
import random
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

from common import INDEX, QUERY, scratch

WORDS = 400
State = dict[str, int]


def lines(*command: object) -> list[Any]:
    done = subprocess.run([*map(str, command), "--json"], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return [json.loads(line) for line in done.stdout.split("\n") if line]


class Trial:
    """A state maps each id to its version, which the document carries as its title."""

    def __init__(self, corpus: Path) -> None:
        with open(corpus, encoding="utf-8") as records:
            texts = [json.loads(record)["text"].split()[:WORDS] for record in itertools.islice(records, 2000)]
        self.texts = {str(n): " ".join([f"document {n}", *words]) for n, words in enumerate(texts)}
        self.work = scratch()
        self.index = self.work / "index"
        self.everything = self.write("everything.jsonl", dict.fromkeys(self.texts, 0))
        lines(INDEX, "add", "--index", self.index, self.everything)

    def write(self, name: str, state: State) -> Path:
        records = ({"id": id_, "title": f"v{version}", "text": self.texts[id_]} for id_, version in state.items())
        (self.work / name).write_text("".join(json.dumps(record) + "\n" for record in records))
        return self.work / name

    def state(self) -> State:
        documents = lines(INDEX, "verify", "--index", self.index)[0]["documents"]
        answers = lines(QUERY, "similar", "--index", self.index, "--threshold", 1, self.everything)
        state = {found["id"]: int(found["title"][1:]) for answer in answers for found in answer["matches"]}
        if len(state) != documents:
            sys.exit(f"{documents} documents, of which queries find {len(state)}")
        return state

    def change(self, verb: str, version: int, before: State) -> tuple[list[object], State, State]:
        """Arguments for `verb`, what they write, and the state that they leave."""
        chosen = random.sample(list(self.texts), 1200)
        batch = dict.fromkeys(chosen, version)
        if verb == "add":
            return [self.write("batch.jsonl", batch), "--memory", "2M"], batch, before | batch
        if verb == "merge":
            shutil.rmtree(self.work / "other", ignore_errors=True)
            bands = lines(INDEX, "stats", "--index", self.index)[0]["bands"]
            lines(INDEX, "add", "--index", self.work / "other", "--bands", bands, self.write("batch.jsonl", batch))
            return [self.work / "other"], {}, before | batch
        if verb == "remove":
            return [*chosen[:500]], {}, {id_: before[id_] for id_ in before.keys() - chosen[:500]}
        return ["--bands", 20 + version // 8 + version % 2] if verb == "reband" else [], {}, before


def main() -> None:
    trial, wanted = Trial(Path(sys.argv[1])), int(sys.argv[2]) if len(sys.argv) > 2 else 200
    kills: Counter[str] = Counter()
    seconds: dict[str, float] = {}
    before, version = trial.state(), 0
    while kills.total() < wanted:
        version += 1
        verb = random.choice(["add", "add", "merge", "remove", "reband", "compact"])
        arguments, batch, after = trial.change(verb, version, before)
        began = time.monotonic()
        child = subprocess.Popen([INDEX, verb, "--index", trial.index, *map(str, arguments)], stderr=subprocess.DEVNULL)
        try:
            child.wait(random.uniform(0.1, 1.1) * seconds.get(verb, 60))
        except subprocess.TimeoutExpired:
            child.send_signal(random.choice([signal.SIGKILL] * 3 + [signal.SIGINT]))
        status = child.wait()
        if status == 0:
            seconds[verb] = time.monotonic() - began
        left = trial.state()
        written = sum(held == version for held in left.values())
        prefix = before | dict(itertools.islice(batch.items(), written))
        if status > 0 or not (left == after or (status < 0 and left == prefix)):
            sys.exit(f"change {version}, a {verb} that ended with {status}, left a state that was never committed")
        kills[verb] += status < 0
        before = left
    print(f"{kills.total()} kills, nothing lost or half-written: {dict(kills)}")


if __name__ == "__main__":
    main()
