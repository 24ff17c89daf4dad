"""Chromium and the binaries, for tests of the pages."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
OFFLINE_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def binaries():
    return Path(os.environ.get("NEARKIN_BIN", ROOT / "target/release")).resolve()


@pytest.fixture
def nearkin(binaries, tmp_path):
    """Runs nearkin("index" or "query", *arguments) in tmp_path, and gives its standard output."""

    def run(binary, *arguments):
        command = [binaries / f"nearkin-{binary}", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    assert path, "Chromium is not installed; `make test` installs it"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE_FLAGS, chromium_sandbox=os.geteuid() != 0)


@pytest.fixture
def page(browser):
    """A page that fails its test on a script error or a dialog, which injected markup would raise."""
    context = browser.new_context()
    page = context.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    yield page
    context.close()
    assert faults == []
