"""How long a book takes as one PDF, beside the same tunes as SVG."""

import tempfile
from pathlib import Path

from peers import NOTEWRIGHT, save_book, tunes_of
from timing import best_of, show

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        book = save_book(Path(scratch, "book.abc"), tunes_of("oneills1850")[::10][:200])
        convert = [NOTEWRIGHT, "convert", book, "-o"]
        pdf, svg = best_of(3, [*convert, "book.pdf"], [*convert, "out/", "--to", "svg"])
        show("200 tunes of O'Neill's as one PDF", pdf, "as SVG", svg, 1.5)
        print(f"The largest process: {pdf.megabytes:.0f} MB")
