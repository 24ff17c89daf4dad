"""Prints the public Rust API, an item a line, as rustdoc shows it.

A line that changes or disappears in tests/snapshots/api.txt breaks a promise to users.
"""

import html
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

PAGES = Path(os.environ.get("CARGO_TARGET_DIR", "target")) / "doc/nearkin"
# What follows these on a page is the compiler's doing, but for Send and Sync.
AUTOMATIC = re.compile(r'<h2 id="(?:synthetic|blanket)-implementations"')


def plain(markup: str) -> str:
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup.replace("<div", " <div"))).split())


def items(page: str) -> Iterator[str]:
    own = AUTOMATIC.split(page)[0]
    inherent = own.split('<h2 id="trait-implementations"')[0]
    for declaration in re.findall(r'<pre class="rust item-decl">(.*?)</pre>', own, re.DOTALL):
        yield plain(re.sub(r"<summary.*?</summary>", "", declaration))
    yield from map(plain, re.findall(r'<h4 class="code-header">(pub .*?)</h4>', inherent, re.DOTALL))
    for header in map(plain, re.findall(r'<h3 class="code-header">(.*?)</h3>', page, re.DOTALL)):
        is_promised = re.match(r"impl (Send|Sync) for", header)
        if is_promised:
            yield header
    yield from (h for h in map(plain, re.findall(r'<h3 class="code-header">(.*?)</h3>', own)) if " for " in h)


def main() -> None:
    shutil.rmtree(PAGES, ignore_errors=True)
    command = ["cargo", "rustdoc", "--quiet", "--release", "--locked", "--lib", "--", "-D", "warnings"]
    subprocess.run(command, check=True)
    for path in sorted(PAGES.rglob("*.*.html")):
        name = "::".join([*path.relative_to(PAGES).parts[:-1], path.stem.split(".")[1]])
        for item in items(path.read_text(encoding="utf-8")):
            print(f"{name}: {item}")


if __name__ == "__main__":
    main()
