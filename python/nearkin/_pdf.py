"""Each PDF is read in a process of its own, so that a file which crashes the parser cannot take Python with it."""

import sys

from . import _nearkin

# The engine alone is loaded, by its path: an isolated interpreter starts fast, and imports nothing from the
# current folder, which may be the one that strangers' files are in.
_WORKER = """\
import sys
from importlib.util import module_from_spec, spec_from_file_location
spec = spec_from_file_location("_nearkin", sys.argv[1])
engine = module_from_spec(spec)
spec.loader.exec_module(engine)
engine.run_pdf_worker()
"""


def read_pdfs_in_a_worker() -> None:
    # A frozen application's executable would start the application again. The engine then uses a thread.
    if sys.executable and not getattr(sys, "frozen", False):
        _nearkin.set_pdf_worker(sys.executable, ["-I", "-S", "-c", _WORKER, _nearkin.__file__])
