"""One self-contained HTML page for a result, laid out as `view.py` describes."""

from scenarios._formats.tables.meanings import listed
from scenarios._report.html import Picture, picture, render
from scenarios._report.notation import shown
from scenarios._report.opening import opening
from scenarios._report.topics import gearbox, sheets
from scenarios._report.values import all_figures, key_figures
from scenarios._report.view import Draw, part, shown_plots, verdicts
from scenarios._result import ResultData
from scenarios._version import VERSION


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


def report_html(result: ResultData, draw: Draw | None = None) -> str:
    figures = shown_plots(result)
    pictures = draw(figures) if draw else {name: picture(figure) for name, figure in figures.items()}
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
