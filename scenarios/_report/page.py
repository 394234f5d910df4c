"""One self-contained HTML page for a result, laid out as `view.py` describes."""

from typing import Any

from geometry._base.forks import in_background, in_forks
from scenarios._formats.tables.meanings import listed
from scenarios._report.html import Picture, picture, render
from scenarios._report.notation import shown
from scenarios._report.opening import opening
from scenarios._report.topics import gearbox, sheets
from scenarios._report.values import all_figures, key_figures
from scenarios._report.view import part, shared_plots, verdicts
from scenarios._result import ResultData
from scenarios._version import VERSION

_FEWEST_PLOTS, _MOST_FORKS = 5, 4
"""Each process that draws gets at least so many plots, and there are at most so many processes."""


def _arranged(
    result: ResultData, left: dict[str, Picture]
) -> tuple[list[Picture], list[Picture], dict[str, list[Picture]]]:
    """The drawings, the leading plots, and the others under their headings. Each is shown once."""
    drawings = [left.pop(name) for name in gearbox.DRAWINGS if name in left]
    shapes = {
        heading: [left.pop(name) for name in list(left) if name.startswith(start)]
        for heading, start in gearbox.SECTIONS.items()
    }
    lead = [left.pop(name) for name in part(result, "LEAD", tuple(left)) if name in left]
    sections = {
        heading: [left.pop(name) for name in names if name in left]
        for heading, names in part(result, "SECTIONS", {}).items()
    }
    sections |= shapes | {"More plots": list(left.values())}
    return drawings, lead, {heading: pictures for heading, pictures in sections.items() if pictures}


def _table_columns(result: ResultData) -> list[list[str]]:
    """Which column of the user's table became what. Those that are not read share the last row."""
    columns = result.summary.get("table_columns", ())
    rows = [[each["heading"], each["key"], each["unit"]] for each in columns if each["key"]]
    if unread := [each["heading"] for each in columns if not each["key"]]:
        rows.append([listed(unread), "not read", ""])
    return [["Column", "Read as", "Unit"], *rows] if rows else []


def _pictures(result: ResultData, cores: int) -> dict[str, Picture]:
    """Of the plots that have something of their own to show. A spare core makes the shared ones."""
    left_out = part(result, "LEFT_OUT", ())

    def drawn(figures: dict[str, Any], cores: int) -> dict[str, Picture]:
        shown = {name: figure for name, figure in figures.items() if name not in left_out}
        count = min(cores, _MOST_FORKS, len(shown) // _FEWEST_PLOTS) or 1
        return dict(zip(shown, in_forks(picture, shown.values(), count), strict=True))

    with in_background(lambda: drawn(shared_plots(result), 1), cores) as shared:
        return drawn(part(result, "figures"), cores) | shared()


def report_html(result: ResultData, cores: int = 1) -> str:
    pictures = _pictures(result, cores)
    pages = sheets.sheets(result)
    on_sheets = {name: pictures.pop(name) for page in pages for flank in page.flanks for name in flank.plots}
    drawings, lead, sections = _arranged(result, pictures)
    inputs = [
        row | {"value": f"{row['value']:.7g}" if isinstance(row["value"], float) else shown(row["value"])}
        for row in result.inputs
    ]
    return render(
        part(result, "TEMPLATE", "report"),
        result=result,
        version=VERSION,
        subject=part(result, "SUBJECT"),
        opening=opening(result.inputs),
        drawings=drawings,
        verdicts=verdicts(result),
        key_figures=key_figures(result),
        findings=part(result, "findings"),
        listing=part(result, "listing"),
        lead=lead,
        sections=sections,
        sheets=pages,
        sheet_pictures=on_sheets,
        values=all_figures(result),
        table_columns=_table_columns(result),
        inputs=inputs,
        **part(result, "extras", {}),
    )
