"""Convert files as the command does."""

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from notewright.batch import converting
from notewright.batch.converting import Destination, Result
from notewright.batch.running import MOST_JOBS, Parallelism, cores
from notewright.files import inputs
from notewright.files.inputs import AnyPath
from notewright.files.outputs import Names
from notewright.files.pieces import Selection, pieces_of_all
from notewright.model.diagnostics import Report
from notewright.pipeline.options import Choices, recipe_of, whole

if TYPE_CHECKING:
    from concurrent.futures import Executor


def convert(
    source: AnyPath | Iterable[AnyPath],
    output: AnyPath = ".",
    *,
    to: str | None = None,
    format: str | None = None,
    tune: int | None = None,
    encoding: str | None = None,
    skip_existing: bool = False,
    jobs: int | None = None,
    executor: "Executor | None" = None,
    **choices: Unpack[Choices],
) -> list[Result]:
    """Convert files and folders as `notewright convert` does, and say what became of each piece.

    A piece that fails has its errors in its result, and does not stop the rest.
    """
    recipe = recipe_of(choices)
    selection = Selection.of(format, tune, encoding)
    where = Destination.of(output, to, skip_existing)
    names = [source] if isinstance(source, str | os.PathLike) else list(source)
    for name in names:
        if name != inputs.STANDARD_STREAM and not os.path.lexists(name):
            raise Report(os.fspath(name)).failure("input", "there is no such file or folder")
    if jobs is None:
        # Where a worker cannot be forked it runs the caller's script again, which must expect it.
        jobs = cores() if executor or sys.platform == "linux" else 1
    parallelism = Parallelism(jobs=whole("jobs", jobs, 1, MOST_JOBS), executor=executor)
    found = inputs.find(names, selection.format, where.path)
    pieces = pieces_of_all(found, selection)
    return list(converting.convert(pieces, Names(found), where, recipe, parallelism))
