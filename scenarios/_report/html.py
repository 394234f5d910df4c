"""Fill the HTML templates, with plots as pictures inside them."""

import base64
import io
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import jinja2

from geometry._base.errors import DETAIL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FOLDERS = [jinja2.PackageLoader("scenarios", folder) for folder in ("_report/templates", "_commands")]
_TEMPLATES = jinja2.Environment(
    loader=jinja2.ChoiceLoader(_FOLDERS), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_TEMPLATES.tests["detail"] = lambda warning: DETAIL in warning


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    source: str


def picture(figure: "Figure") -> Picture:
    from matplotlib import rc_context

    from scenarios._report.quick_axes import quick_axes

    buffer = io.BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "gearpair", "savefig.bbox": None}), quick_axes(figure):
        figure.savefig(buffer, format="svg", dpi=160, metadata={"Date": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
    return Picture(figure.axes[0].get_title("left"), str(figure.get_label()), source)


def prepare_templates() -> None:
    """Compile those that all reports share, before they are needed."""
    for name in _FOLDERS[0].list_templates():
        _TEMPLATES.get_template(name)


def render(template: str, **variables: Any) -> str:
    return _TEMPLATES.get_template(f"{template}.html").render(**variables)
