"""The examples in the docstrings and in the manual, and the notebooks."""

import doctest
import inspect
import pathlib
import re

import pytest
import zxp

ROOT = pathlib.Path(__file__).parents[2]


def documented():
    yield "zxp", zxp
    for name in zxp.__all__:
        value = getattr(zxp, name)
        yield name, value
        if inspect.isclass(value):
            yield from ((f"{name}.{key}", getattr(value, key)) for key in vars(value) if not key.startswith("_"))


DOCUMENTED = dict(documented())
EXAMPLES = {name: value.__doc__ for name, value in DOCUMENTED.items() if ">>>" in (value.__doc__ or "")}
MANUAL = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL))


@pytest.mark.parametrize("name", [*EXAMPLES, "manual"])
def test_an_example_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    text, names = (MANUAL, {}) if name == "manual" else (EXAMPLES[name], {"zxp": zxp, "pathlib": pathlib})
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, names, name, None, 0))
    assert result.attempted > 0 and result.failed == 0


def test_every_function_and_method_has_an_example():
    assert [name for name, value in DOCUMENTED.items() if inspect.isroutine(value) and name not in EXAMPLES] == []


@pytest.mark.parametrize("name", ["encoder", "conjecture"])
def test_a_notebook_runs_and_shows_a_picture_and_a_proof(name, tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / f"examples/{name}.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {"image/svg+xml", "text/html"} <= {kind for output in outputs for kind in output.get("data", [])}
