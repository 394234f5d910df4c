"""Build the manual as a site in build/site, and fail on any broken link or anchor, or undescribed public name.

The pages are copied to build/site-source in the project's own layout, so that their relative links hold as they are.
"""

import fnmatch
import re
import shutil
import sys
from pathlib import Path

import reference
from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parents[1]
SOURCE, SITE = PROJECT / "build" / "site-source", PROJECT / "build" / "site"
LINKED = ("docs", "examples", "benchmarks", "scenarios/examples")
"""The folders into which a page may link. The site offers a file that is not a page as a download."""


def home_page():
    """index.md, with a last group for the pages that its table of contents does not list."""
    text = (HERE / "index.md").read_text(encoding="utf-8")
    listed = re.findall(r"^(?:.*<)?(docs/[\w*-]+)>?$", text, re.M)
    pages = sorted(f"docs/{page.stem}" for page in PROJECT.glob("docs/*.md"))
    others = [page for page in pages if not any(fnmatch.fnmatch(page, pattern) for pattern in listed)]
    if others:
        text += "\n".join(["", "```{toctree}", ":caption: More", ":maxdepth: 1", *others, "```", ""])
    return text


def gather_sources():
    for folder in LINKED:
        shutil.copytree(PROJECT / folder, SOURCE / folder, ignore=shutil.ignore_patterns("site", "__pycache__"))
    for name in ("README.md", "CONTRIBUTING.md", "LICENSE"):
        shutil.copy(PROJECT / name, SOURCE)
    (SOURCE / "index.md").write_text(home_page(), encoding="utf-8")
    (SOURCE / "reference").mkdir()
    for package in reference.PACKAGES:
        (SOURCE / "reference" / f"{package}.rst").write_text(reference.page(package), encoding="utf-8")


def main():
    if gaps := reference.undescribed():
        return "\n".join(gaps)
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    gather_sources()
    options = ["--quiet", "--nitpicky", "--fail-on-warning", f"--conf-dir={HERE}", f"--doctree-dir={SOURCE / '.trees'}"]
    failed = build_main([*options, str(SOURCE), str(SITE)])
    print("The site has the faults above." if failed else f"Open {SITE / 'index.html'}")
    return failed


if __name__ == "__main__":
    sys.exit(main())
