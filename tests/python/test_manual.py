"""Runs the manual's samples and the notebook, on the package as it is installed."""

import os
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import nbformat
import pytest
import relaxed_denoise as rd
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
SAMPLES = [
    pytest.param(code, id=f"{page.name} {number}")
    for page in sorted((ROOT / "docs").glob("*.md"))
    for number, code in enumerate(
        re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL), 1
    )
]


@pytest.fixture
def python(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return lambda *arguments: subprocess.check_output(
        [sys.executable, "-X", "utf8", *arguments], cwd=tmp_path, encoding="utf-8"
    )


@pytest.mark.parametrize("code", SAMPLES)
def test_a_sample_prints_what_it_says(code, python):
    promised = re.findall(r"print\(.*  # (.*)", code)
    assert promised and python("-c", code).splitlines() == promised


def test_the_first_steps_print_what_they_show(python):
    page = (ROOT / "docs" / "getting-started.md").read_text("utf-8")
    [(script, shown)] = re.findall(
        r"^python (examples/\S+)\n```\n+```text\n(.*?)```", page, re.MULTILINE | re.DOTALL
    )
    assert python(script) == shown


def test_the_notebook_runs_and_draws_each_experiment(tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "paper.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 4
    assert sum(data.get("text/plain", "").startswith("Answer(certified") for data in shown) >= 2
    assert "<qr-denoiser" in shown[-1]["text/html"]


def test_one_typed_wheel_serves_all_pythons_and_needs_only_numpy():
    assert ROOT not in Path(rd.__file__).parents
    assert "-abi3-" in metadata.distribution("relaxed-denoise").read_text("WHEEL")
    assert [re.match(r"\w+", need)[0] for need in metadata.requires("relaxed-denoise")] == ["numpy"]
    assert (Path(rd.__file__).parent / "py.typed").exists()


def test_the_wheel_has_the_notices_of_the_crates_in_it():
    [notices] = [file for file in metadata.files("relaxed-denoise") if "THIRD-PARTY" in file.name]
    assert {"nalgebra", "rxing", "pyo3"} <= set(
        re.findall(r"^(\S+) \d", notices.read_text("utf-8"), re.MULTILINE)
    )


def test_the_source_distribution_installs_outside_the_checkout(tmp_path):
    subprocess.check_call([sys.executable, "-m", "maturin", "sdist", "--out", tmp_path], cwd=ROOT)
    [archive] = tmp_path.glob("*.tar.gz")
    shutil.unpack_archive(archive, tmp_path / "unpacked")
    [source] = (tmp_path / "unpacked").iterdir()
    # The archive gives all files one old time, by which Cargo would take changed ones for those of an earlier run.
    for file in source.rglob("*.rs"):
        shutil.copystat(ROOT / file.relative_to(source), file)
    # Unoptimised, it compiles in a fraction of the time.
    quick = {
        "MATURIN_PEP517_ARGS": "--profile dev",
        "CARGO_PROFILE_DEV_OPT_LEVEL": "0",
        "CARGO_PROFILE_DEV_DEBUG": "false",
        "CARGO_TARGET_DIR": str(ROOT / "target" / "sdist"),
    }
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", "installed", source]
    subprocess.check_call(install, cwd=tmp_path, env=os.environ | quick)
    code = (
        "import relaxed_denoise as rd; print(rd.__file__, rd.denoise([[1.0], [-0.2]], 'binary-tv', 1).status)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path / "installed", text=True)
    assert printed.startswith(str(tmp_path)) and printed.endswith(" certified\n")
