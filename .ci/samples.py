"""Run every sample of the README and the manual, and every example script and notebook, outside the project.

If pages or examples are named, only those are run.

A TOML or text sample whose first line is a comment with a file name is saved under that name. Generated parts are left
out, since the code that they show is run where it comes from. The two README commands that make the environment are
those of .ci/run, which has just made it. The long benchmarks are only imported.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
FROM_THE_SCHEMA = ("docs/case-file.md", "docs/film.md", "docs/case.schema.json")
TOO_LONG = {
    f"python benchmarks/{name}.py": f"cd benchmarks && python -c 'import {name}'"
    for name in ("commands", "speed", "scale", "meshes")
}
# The tests check the validation page's figures.
TOO_LONG["python docs/tools/generate.py"] = (
    "python docs/tools/generate.py docs/case-file.md docs/film.md && gearpair schema > docs/case.schema.json"
)


def check_shown(notebook):
    """The kernel has shown the equations as mathematics, a result as a page, and a figure as a picture."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    shown = {kind for cell in cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert shown >= {"text/latex", "text/html", "image/png"}, f"{notebook.name} shows only {sorted(shown)}"


def commands(page, folder):
    if page.suffix == ".py":
        yield f"python examples/{page.name}"
        return
    if page.suffix == ".ipynb":
        yield f"jupyter execute --inplace examples/{page.name}"
        check_shown(folder / "examples" / page.name)
        return
    text = re.sub(r"<!-- generated: .*?<!-- end -->", "", page.read_text(encoding="utf-8"), flags=re.S)
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S):
        if language in ("toml", "text"):
            (folder / code.splitlines()[0].removeprefix("# ")).write_text(code, encoding="utf-8")
        elif language == "python":
            (folder / "sample.py").write_text(code, encoding="utf-8")
            yield "python sample.py"
        elif language == "sh" and "pytest" in code:
            assert code.strip() in (PROJECT / ".ci/run").read_text(), ".ci/run must call the README's test command"
        elif language == "sh":
            yield from (line.split("&& .venv/bin/")[-1] for line in code.splitlines())
        else:
            assert language == "math", f"{page.name} has a sample in {language or 'no language'}"


def failure_of(page):
    """Each page gets a folder of its own. Only the command that renews generated code gets a copy of that package."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name in (".ci", "docs", "examples", "benchmarks", "tests"):
            shutil.copytree(PROJECT / name, folder / name)
        for command in commands(page, folder):
            if "dynamics._model.codegen" in command:
                shutil.copytree(PROJECT / "dynamics", folder / "dynamics")
            began = time.monotonic()
            done = subprocess.run(
                TOO_LONG.get(command, command), shell=True, cwd=folder, capture_output=True, text=True
            )
            print(f"{time.monotonic() - began:5.1f} s  {page.name}: {command}", flush=True)
            if done.returncode:
                return f"{page.name}: {command}\n{done.stdout}{done.stderr}"
        stale = [name for name in FROM_THE_SCHEMA if (folder / name).read_bytes() != (PROJECT / name).read_bytes()]
        return f"Out of date, so run docs/tools/generate.py: {', '.join(stale)}" if stale else ""


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    examples = [*PROJECT.glob("examples/*.py"), *PROJECT.glob("examples/*.ipynb")]
    every_page = [*sorted(PROJECT.glob("docs/*.md"), reverse=True), PROJECT / "README.md", *examples]
    pages = [Path(name).resolve() for name in sys.argv[1:]] or every_page
    with ThreadPoolExecutor(2) as pool:
        sys.exit("\n".join(filter(None, pool.map(failure_of, pages))) or None)
