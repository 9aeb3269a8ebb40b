"""Each folder imports only from those before it, and the formulas lie near the surface."""

import ast
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from support import ROOT

import mortlib as ml

LAYERS = (
    "_moved errors markup ages checks plots lifetable data timeseries graduation projection models "
    "recommended evaluation io datasets report"
).split()
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "mortlib").rglob("*.py"))
}


def imports(source):
    """The (module, name) of each import from mortlib, but for those that only annotate."""
    code = re.sub(r"if TYPE_CHECKING:\n(    .*\n|\n)+", "", source)
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            found = [(node.module, alias.name) for alias in node.names]
        elif isinstance(node, ast.Import):
            found = [(alias.name, "") for alias in node.names]
        else:
            continue
        for module, name in found:
            if f"{module}.{name}" in SOURCES:
                yield f"{module}.{name}", ""
            elif module.split(".")[0] == "mortlib":
                yield module, name


IMPORTS = {name: set(imports(path.read_text(encoding="utf-8"))) for name, path in SOURCES.items()}
del IMPORTS["mortlib"]  # the front door, which imports everything


def circle(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_each_part_imports_only_from_those_before_it():
    def rank(module):
        return LAYERS.index(module.split(".")[1])

    for name, found in IMPORTS.items():
        assert all(rank(module) <= rank(name) for module, _ in found), name


def test_no_files_import_each_other_in_a_circle():
    assert circle({name: {m for m, _ in found} for name, found in IMPORTS.items()}) is None
    assert circle({"a": {"b"}, "b": {"c"}, "c": {"a"}}) is not None


def test_no_file_imports_a_private_name_or_a_released_path():
    for name, found in IMPORTS.items():
        for module, imported in found:
            assert module in SOURCES and not imported.startswith("_"), (name, module, imported)


def calls(code):
    """The depth, file and name of each call into mortlib that some code makes."""
    found, depth = [], 0

    def watch(frame, event, _):
        nonlocal depth
        file = Path(frame.f_code.co_filename)
        if event in ("call", "return") and file.is_relative_to(Path(ml.__file__).parent):
            if event == "call":
                found.append((depth, file, frame.f_code.co_qualname))
            depth += 1 if event == "call" else -1

    sys.setprofile(watch)
    try:
        code()
    finally:
        sys.setprofile(None)
    return found


def test_the_readmes_example_runs_through_few_files():
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    exec(example, {})  # the imports, which are slow to watch
    assert 10 < len({file for _, file, _ in calls(lambda: exec(example, {}))}) <= 16


def test_each_main_formula_is_within_three_calls_of_its_public_method():
    data = ml.datasets.indonesia("male")
    fit, table = ml.LeeCarter().fit(data), data.life_table(2019)
    for formula, code in [
        ("by_svd", lambda: ml.LeeCarter().fit(data)),
        ("RandomWalk._fit", lambda: fit.forecast(5)),
        ("Conversion.probabilities", lambda: data.life_table(2019)),
        ("Conversion.probabilities", lambda: ml.LifeTable.from_rates(data.rates[2019])),
        ("Survival.value", lambda: table.annuity_due(65, 0.05)),
    ]:
        assert min(depth for depth, _, name in calls(code) if name == formula) <= 3, formula
