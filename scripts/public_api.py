"""Prints the public Rust API, an item a line, as rustdoc shows it.

A line that changes or disappears in tests/snapshots/api.txt breaks a promise to users. The service's
OpenAPI schemas are no part of it.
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


def implementations(markup: str) -> list[str]:
    headers = map(plain, re.findall(r'<h3 class="code-header">(.*?)</h3>', markup, re.DOTALL))
    return [header for header in headers if " for " in header]


def items(page: str) -> Iterator[str]:
    own = AUTOMATIC.split(page)[0]
    inherent = own.split('<h2 id="trait-implementations"')[0]
    for declaration in re.findall(r'<pre class="rust item-decl">(.*?)</pre>', own, re.DOTALL):
        yield plain(re.sub(r"<summary.*?</summary>", "", declaration))
    yield from map(plain, re.findall(r'<h4 class="code-header">(pub .*?)</h4>', inherent, re.DOTALL))
    yield from (header for header in implementations(own) if "Schema for" not in header)
    yield from (header for header in implementations(page) if re.match(r"impl (Send|Sync) for", header))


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
