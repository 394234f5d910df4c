"""Sphinx's settings. The site loads nothing from the network: its fonts are the reader's, and its formulas MathML."""

from configparser import ConfigParser
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

_setup = ConfigParser()
_setup.read(Path(__file__).parents[2] / "setup.cfg", encoding="utf-8")
project, release, author = (_setup["metadata"][key] for key in ("name", "version", "author"))

extensions = ["myst_parser"]
myst_heading_anchors = 4
myst_fence_as_directive = ["math"]
smartquotes_action = "D"  # Only dashes. Quotation marks stay as a user must type them.
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = False
html_show_copyright = False
html_domain_indices = False
html_math_renderer = "mathml"


def _write_formula(writer, node):
    """The converter knows no `aligned`, so each of its lines becomes a formula."""
    latex = node.astext().replace(r"\begin{aligned}", "").replace(r"\end{aligned}", "").replace("&", "")
    lines = "".join(f"<div>{convert(line)}</div>" for line in latex.split("\\\\"))
    writer.body.append(f'<div class="formulas">{lines}</div>')
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (_write_formula, None), (_write_formula, None))
