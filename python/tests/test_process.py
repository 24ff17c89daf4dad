"""Life in a Python process: the GIL, Ctrl-C, forks, and files that crash their parser."""

import resource
import signal
import subprocess
import sys
import textwrap
import threading

import pytest
from conftest import prose

import nearkin

# Only a hang reaches it.
PATIENCE_SECONDS = 60


def python(code, *arguments, **options):
    line = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.Popen(line, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, **options)


def output_of(process):
    try:
        output, _ = process.communicate(timeout=PATIENCE_SECONDS)
    finally:
        process.kill()
    assert process.returncode == 0
    return output


def test_other_threads_run_while_the_engine_works(tmp_path):
    """The engine waits for a pipe that only another Python thread can fill."""
    code = """
import nearkin, os, sys, threading
os.mkfifo("pipe")
def fill():
    with open("pipe", "w") as pipe:
        pipe.write("Some words.")
threading.Thread(target=fill).start()
print(nearkin.IndexWriter("index").add_files("pipe").added)
"""
    assert output_of(python(code, cwd=tmp_path)) == "1\n"


# None of these ends by itself for a long time, and no Python code of theirs runs after "ready".
ENDLESS_WORK = {
    "reading rows": "ready(); nearkin.signatures(itertools.repeat('some words ' * 10_000))",
    "verifying": """
def rows():
    for _ in range(100_000):
        yield "\\n".join(random.sample(string.ascii_letters, 35))
    ready()
nearkin.dedup(rows(), unit="set")""",
    "adding": """
with nearkin.IndexWriter("index") as writer:
    ready()
    writer.add(itertools.repeat({"id": "a", "text": "some words"}))""",
}


@pytest.mark.parametrize("work", ENDLESS_WORK)
def test_ctrl_c_stops_the_work_and_the_package_goes_on(work, tmp_path):
    code = f"""
import itertools, nearkin, random, signal, string
random.seed(1)
signal.signal(signal.SIGINT, signal.default_int_handler)
def ready():
    print("ready", flush=True)
try:
{textwrap.indent(ENDLESS_WORK[work], "    ")}
except KeyboardInterrupt:
    print(nearkin.dedup(["again", "again"]), nearkin.IndexWriter("index").add([]).added)
"""
    process = python(code, cwd=tmp_path)
    assert process.stdout.readline() == "ready\n"
    threading.Timer(0.5, process.send_signal, [signal.SIGINT]).start()
    assert output_of(process) == "[0] 0\n"


def test_a_forked_child_queries_and_is_told_why_it_cannot_write(index_path, tmp_path):
    code = """
import multiprocessing, nearkin, sys
index, text = nearkin.Index(sys.argv[1]), sys.argv[2]
def ask():
    found = index.similar_batch([text]), nearkin.Index(sys.argv[1]).check(text), nearkin.pairs(index)
    return *found, nearkin.dedup([text] * 999)
def write():
    try:
        nearkin.IndexWriter("other")
    except RuntimeError as error:
        return "spawn" in str(error)
expected = ask()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(ask) == expected, pool.apply(write))
"""
    assert output_of(python(code, index_path, prose(8), cwd=tmp_path)) == "True True\n"


def pdf(text):
    stream = f"BT /F1 12 Tf 72 720 Td ({text}) Tj ET"
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents 4 0 R /Resources<</Font<</F1 5 0 R>>>> >>",
        f"<< /Length {len(stream)} >>\nstream\n{stream}\nendstream",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ]
    body, table = "%PDF-1.4\n", "xref\n0 6\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    return f"{body}{table}trailer\n<< /Size 6 /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n".encode()


def test_pdfs_are_read_in_a_child_that_imports_nothing_from_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "importlib.py").write_text("raise SystemExit(1)")
    (tmp_path / "good.pdf").write_bytes(pdf("Bees keep warm in winter."))
    (tmp_path / "bad.pdf").write_bytes(b"%PDF-1.7\n")
    faults_before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt
    with nearkin.IndexWriter("index") as writer, pytest.warns(nearkin.InputWarning, match="bad.pdf"):
        writer.add_files(["good.pdf", "bad.pdf"])
    assert nearkin.Index("index").get("good.pdf").text.strip() == "Bees keep warm in winter."
    assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt > faults_before
