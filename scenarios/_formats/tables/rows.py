"""Tell a table's data from the comments, repeated headers, footnotes and totals among them."""

import math
import re
from pathlib import Path

from geometry._base.errors import InputError, warn
from scenarios._formats.tables.clock import is_clock
from scenarios._formats.tables.grid import Header, Row, column, is_number, is_quantity

_TOTAL = re.compile(r"((grand |sub-? ?)?totals?|sum|(zwischen|gesamt)?summe|gesamt(ergebnis)?|somme|totale|σ|∑) ?:?")
_MEAN = re.compile(r"(mean|average|avg|mittel(wert)?|durchschnitt)\.? ?:?")
_STATISTIC = re.compile(
    r"(min|max)(imum)?|mean|average|avg|mittel(wert)?|std|stdev|standard|sigma|range|spannweite|statisti\w+|"
    r"results?|ergebnis(se)?|evaluation|auswertung|toleran\w+|quality|qualität|"
    r"(f[_ ]?[hf]?|c[_ ]?)(a|b|α|β|alpha|beta)",
    re.IGNORECASE,
)
"""The first word of a row that evaluates the others. The last are a trace's figures, such as F_α, f_Hβ and C_β."""
_LOAD_CASE = re.compile(r"load|torque|speed|power|last|moment|drehzahl|leistung", re.IGNORECASE)
"""In the name of a row such as "Max torque"."""


def data_rows(header: Header, rows: list[Row], path: Path) -> list[Row]:
    """The rows below the header that hold data. Whatever might have been data is left out with a warning."""
    names = [each.name for each in header.columns if each.name]
    kept: list[Row] = []
    for row in rows:
        filled = row.filled
        if row.line <= header.line or all(re.fullmatch(r"[-=:+]{3,}", cell) for cell in filled):
            continue
        if row.is_comment:
            if len(filled) == len(names) and re.match(r"#[0-9]", filled[0]):
                warn(f"{path}, line {row.line}: starts with #, so it is left out as a comment.")
        elif _TOTAL.fullmatch(filled[0].lower()):
            warn(f"{path}, line {row.line}: the totals row ({filled[0]}) is left out.")
        elif len(filled) != len(names) or column(filled[0]).name != names[0]:
            kept.append(row)
        elif [column(cell) for cell in filled] != [each for each in header.columns if each.name]:
            if [column(cell).name for cell in filled] == names:
                raise InputError(f"{path}, line {row.line}: repeats the header with other units. Keep to one header.")
            kept.append(row)
    kept = _without_statistics(kept, path)
    end = len(kept)
    while len(names) > 1 and end and len(kept[end - 1].filled) == 1 and not is_number(kept[end - 1].filled[0]):
        end -= 1
    # A lone name in the last row is a case that changes nothing, unless a gap or its missing cells set it apart.
    for index in range(end or len(kept), len(kept)):
        if kept[index].line > kept[index - 1].line + 1 or len(kept[index].cells) == 1:
            warn(
                f"{path}, line {kept[index].line}: the text below the table ({kept[index].filled[0][:40]}) is left out."
            )
            return kept[:index]
    return kept


def _without_statistics(rows: list[Row], path: Path) -> list[Row]:
    """Less labelled rows below rows that start with numbers. After load cases 1, 2 and 3, a lone "Max" is a fourth."""
    end = next((index for index, row in enumerate(rows) if row.filled[0][0].isalpha()), len(rows))
    labels = [row.filled[0] for row in rows[end:]]
    if end < 2 or not all(label[0].isalpha() for label in labels):
        return rows
    first = rows[0].filled[0]
    if re.search(r"[^\W\d_]{2}", first) and not (is_quantity(first) or is_clock(first)):  # A name, such as 1st gear.
        return rows
    count = sum(_is_statistic(row, len(rows[0].filled)) for row in rows[end:])
    are_numbered = all(row.filled[0] == str(n) for n, row in enumerate(rows[:end], 1))
    if count < (2 if are_numbered else 1):
        return rows
    warn(f"{path}, line {rows[end].line}: the statistics below the table ({labels[0][:40]}) are left out.")
    return rows[:end]


def _is_statistic(row: Row, width: int) -> bool:
    label = row.filled[0]
    is_load_case = len(row.filled) >= width and _LOAD_CASE.search(label)
    return bool(_STATISTIC.fullmatch(re.split(r"[ .:=\[(]", label)[0])) and not is_load_case


def refuse_summary(rows: list[Row], path: Path) -> None:
    """Refuse a last row that sums or averages the others without being called a total. Numbers are normalised."""
    *above, last = rows
    if len(above) < 2:
        return
    sums, means, unlabelled = [], [], False
    for index, cell in enumerate(last.cells):
        cells = [row.cells[index] for row in above]
        if is_number(cell) and all(is_number(each) for each in cells):
            values = [float(each) for each in cells]
            sums.append(sum(map(bool, values)) > 1 and math.isclose(sum(values), float(cell), rel_tol=1e-6))
            means.append(math.isclose(sum(values) / len(values), float(cell), rel_tol=1e-3))
        elif not cell and all(each and not is_number(each) for each in cells):
            unlabelled = True
    is_total = sums and all(sums) and (unlabelled or (len(sums) > 1 and len(above) > 3))
    is_mean = means and all(means) and _MEAN.fullmatch(last.filled[0].lower())
    if is_total or is_mean:
        raise InputError(
            f"{path}, line {last.line}: this row holds the {'totals' if is_total else 'means'} of the rows above it. "
            "Remove it, or move it up if it is data."
        )
