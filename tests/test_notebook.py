import json
import sys

import nbformat
from cysignals.signals import init_cysignals
from nbclient import NotebookClient
from support import ROOT


def test_the_notebook_runs_and_typesets_on_the_sage_kernel(tmp_path, monkeypatch):
    # Not every Sage registers its kernel, so point the usual name at this Sage's.
    kernel = tmp_path / "kernels/sagemath"
    kernel.mkdir(parents=True)
    argv = [sys.executable, "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": argv, "display_name": "SageMath"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", ":".join([str(ROOT), *sys.path]))
    notebook = nbformat.read(ROOT / "docs/tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    init_cysignals()  # The client leaves Python's own handler of Ctrl-C in the place of Sage's.

    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    ]
    typeset = "".join(data.get("text/latex", "") for data in shown)
    for piece in (
        r"1 \mid 0",
        r"\overline{x}",
        r"\sum_{\mathbf{p}",
        r"\text{agrees}",
        r"\text{refuted}",
        r"Z_\lambda",
    ):
        assert piece in typeset
    assert sum("image/png" in data for data in shown) == 4
