import ast
from collections import Counter

from commands import ROOT


def test_no_two_classes_share_a_name():
    modules = (ast.parse(path.read_text("utf-8")) for path in ROOT.glob("src/**/*.py"))
    classes = (node for module in modules for node in module.body if type(node) is ast.ClassDef)
    counts = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in counts.items() if count > 1] == []
