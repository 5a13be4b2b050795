"""Spare an ordinary run the import of pydantic, which takes longer than converting a tune.

Recent versions of typer load it to convert any parameter's value, even a string or None.
"""

import re
from functools import partial
from typing import Any

from typer.core import TyperCommand, TyperGroup

_WHOLE_NUMBER = re.compile(r"[-+]?[0-9]{1,18}")


class QuickCommand(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _quickened(super().get_params(ctx))


class QuickGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _quickened(super().get_params(ctx))


def _quickened(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if hasattr(parameter, "type_descriptor"):
            parameter.process_value = partial(_process_value, parameter)
    return parameters


def _process_value(parameter: Any, context: Any, value: Any) -> Any:
    """Take the values that plainly fit, and leave all others, and the messages, to typer."""
    kind = parameter.type_descriptor.annotation
    if kind is int and isinstance(value, str) and _WHOLE_NUMBER.fullmatch(value):
        value = int(value)
    fits = type(value) is kind or (kind == list[str] and value)
    if not fits and (value is not None or parameter.required):
        return type(parameter).process_value(parameter, context, value)
    return parameter.callback(context, parameter, value) if parameter.callback else value
