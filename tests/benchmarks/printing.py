"""How long a book takes as one PDF, beside the same tunes as SVG."""

import tempfile
from pathlib import Path

from whole_process import NOTEWRIGHT, best_of, save_book, show, tunes

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        book = save_book(Path(scratch, "book.abc"), tunes()[::10][:200])
        convert = [NOTEWRIGHT, "convert", "book.abc", "-o"]
        pdf, svg = best_of(
            3, ([*convert, "book.pdf"], book), ([*convert, "out/", "--to", "svg"], book)
        )
        show("200 tunes of O'Neill's as one PDF", pdf, "as SVG", svg, 1.5)
        print(f"The largest process: {pdf[2]:.0f} MB")
