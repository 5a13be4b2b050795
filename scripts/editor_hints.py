"""Print the stub that shows an editor each public function's options: `make hints`.

Editors read source and run nothing, so they cannot see the signatures that are built on import.
"""

import inspect
import re
import textwrap

from notewright import api

HEAD = """\
# Written by `make hints` from the options' declarations. Do not edit.
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from fractions import Fraction
from os import PathLike
from typing import Any

import mido
import music21
import numpy as np

from notewright import Diagnostic, Difference, Report, Result, Score
from notewright.api.open_files import PathOrFile
from notewright.page import Page, PageRules
"""


def definition(name):
    signature = str(inspect.signature(getattr(api, name)))
    signature = re.sub(r"(: |-> )'([^']+)'", r"\1\2", signature)  # quoted annotations
    signature = re.sub(r"\bnotewright\.[a-z_.]+|\b(collections\.abc|os|typing)\.", "", signature)
    signature = signature.replace(": float =", ": float | Fraction =")
    words = f"def {name}{signature}: ...".replace(" ", "~").replace(",~", ", ")
    lines = textwrap.wrap(words, 100, subsequent_indent="    ", break_long_words=False)
    return "\n".join(lines).replace("~", " ")


if __name__ == "__main__":
    print(HEAD, *map(definition, api.__all__), sep="\n")
