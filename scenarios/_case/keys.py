"""What one key of a case file accepts, and the base class of its tables."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from scenarios._case.advice import misspelt
from scenarios._formats.numerals import tidy
from scenarios._formats.units import convert, from_si, to_si

REQUIRED: Any = ...
STIFFNESS = "N/µm", 0.001, 5e5
"""The unit and the limits of every spring that a case gives."""
Columns = dict[str, tuple[float, ...]] | dict[str, str | dict[str, str]]
"""A table within a case, by the names of its columns; or until it is read, its `file` with how to read that."""
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def nearest(word: str, valid: Iterable[str]) -> str:
    """A sentence that suggests the valid name of which this is a misspelling, or nothing."""
    names = list(valid)
    found = misspelt(word, names) or next((name for name in names if name.startswith(f"{word}-")), None)
    return f" Did you mean {found}?" if found else ""


def stub_pitch(value: Any) -> tuple[float, float] | None:
    """Both numbers of a pitch such as "6/8", whatever they mean."""
    number = r"([0-9]{1,3}(?:\.[0-9]{1,4})?)"
    pattern = rf"{number} ?/ ?{number}(?: ?(?:dp|p|mm))?"
    found = re.fullmatch(pattern, tidy(value).lower()) if isinstance(value, str) else None
    return (float(found[1]), float(found[2])) if found else None


def _letters(choice: str) -> str:
    """What is left of a choice without its letter case, its punctuation and the "ISO" of an oil."""
    return re.sub(r"[\W_]|^iso", "", unicodedata.normalize("NFKC", choice).strip().lower())


def one_line(text: str) -> str:
    """A title or a name, with composed accents and without control characters."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", unicodedata.normalize("NFC", text))


@dataclass(frozen=True)
class Key:
    """A number from `low` to `high` in `unit`, or one of `choices`, or either.

    A bare number between zero and `smallest` is taken to be in SI units by mistake. `otherwise` describes the default,
    where that is not a value. `stub` is the range of b/a within which "a/b" is a stub tooth's two sizes, kept as text.
    `former` holds earlier names of choices, which are read as today's.
    """

    unit: str = ""
    low: float | None = None
    high: float = 0.0
    choices: tuple[str, ...] = ()
    whole: bool = False
    smallest: float = 0.0
    otherwise: str = ""
    stub: tuple[float, float] | None = None
    former: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def allowed(self) -> str:
        kinds = [f'"{choice}"' for choice in self.choices]
        if self.low is not None:
            span = f"{self.low:g} to {self.high:g} {self.unit}".strip()
            kinds.append(f"a whole number from {span}" if self.whole else span)
        return ", ".join(kinds)

    def read(self, value: Any) -> Any:
        sizes = stub_pitch(value) if self.stub else None
        if self.stub and sizes and sizes[0] > 1 and self.stub[0] <= sizes[1] / sizes[0] <= self.stub[1]:
            return f"{self.read(sizes[0]):g}/{sizes[1]:g}"
        if isinstance(value, str) and self.choices and (self.low is None or value.strip()[:1].isalpha()):
            for choice in (*self.choices, *self.former):
                if _letters(value) == _letters(choice):
                    return self.former.get(choice, choice)
            raise ValueError(f"must be one of {self.allowed}.{nearest(value.lower(), self.choices)}")
        if self.low is None:
            raise ValueError(f"must be one of {self.allowed}.")
        number = convert(value, self.unit)
        too_small = not isinstance(value, str) and 0 < abs(number) < self.smallest
        if too_small or not self.low <= number <= self.high or (self.whole and number != int(number)):
            raise ValueError(self._refusal(number, too_small, bare=not isinstance(value, str)))
        return int(number) if self.whole else float(number)

    def _refusal(self, number: float, too_small: bool, bare: bool) -> str:
        meant = from_si(number, self.unit)
        text = f"must be {self.allowed}."
        if too_small:
            text = f'is implausibly small. If you mean it, write "{number:g} {self.unit}".'
        if bare and self.low is not None and meant != number and max(self.low, self.smallest) <= meant <= self.high:
            text += f" It looks like SI units, but a bare number is in {self.unit}: did you mean {meant:.6g}?"
        elif bare and self.unit == "mm" and self.low == 0 and self.high < number <= 1e3 * self.high:
            text += f' If µm are meant, write "{number:g} µm".'
        return text

    def __call__(self, schema: dict[str, Any]) -> None:
        """Write the key's JSON Schema."""
        for name in ("anyOf", "type", "title"):
            schema.pop(name, None)
        if schema.get("default", 0) is None:
            del schema["default"]
        options: list[dict[str, Any]] = [{"enum": [*self.choices, *self.former]}] if self.choices else []
        if self.low is not None:
            options.append({"type": "integer" if self.whole else "number", "minimum": self.low, "maximum": self.high})
            options.append({"type": "string", "pattern": r"^\s*[-+.,0-9]"})
            schema["description"] += f" A bare number is in {self.unit}." if self.unit else ""
        schema |= {"anyOf": options, "x-allowed": self.allowed}
        if self.otherwise:
            schema["x-default"] = self.otherwise


def key(
    default: Any, description: str, unit: str = "", low: float | None = None, high: float = 0.0, **rest: Any
) -> Any:
    return Field(default, description=description, json_schema_extra=Key(unit, low, high, **rest))


def is_rows(value: Any, *lengths: int) -> bool:
    return isinstance(value, list | tuple) and all(
        isinstance(row, list | tuple) and len(row) in lengths for row in value
    )


def as_columns(table: Any, names: Sequence[str]) -> dict[str, Sequence[Any]]:
    """A table by its columns. If it is given as rows, they have these `names`."""
    return table if isinstance(table, dict) else dict(zip(names, zip(*table, strict=True), strict=True))


def named_columns(value: Mapping[str, Any], *groups: Sequence[str]) -> dict[str, Sequence[Any]]:
    """Checks that a table has one column of each group, all equally long, and puts them in that order."""
    names = [name for group in groups for name in group if name in value]
    if len(value) != len(groups) or any(len(set(group) & set(value)) != 1 for group in groups):
        raise ValueError(f"needs the columns {'; and '.join(' or '.join(group) for group in groups)}.")
    lengths = {len(column) if isinstance(column, list | tuple) else 0 for column in value.values()}
    if len(lengths) > 1 or not min(lengths):
        raise ValueError("needs a list of numbers for each column, all equally long.")
    return {name: value[name] for name in names}


def truth(value: Any) -> bool:
    if (word := str(value).strip().lower()) not in _TRUTH:
        raise ValueError("must be true or false.")
    return _TRUTH[word]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def key(cls, name: str) -> Key | None:
        found = cls.model_fields[name].json_schema_extra
        return found if isinstance(found, Key) else None

    @field_validator("*", mode="before")
    @classmethod
    def _read(cls, value: Any, info: ValidationInfo) -> Any:
        found = cls.key(info.field_name or "")
        return found.read(value) if found else value

    def si(self, name: str) -> Any:
        """A key's value, with a number in SI units."""
        value, found = getattr(self, name), self.key(name)
        return to_si(value, found.unit) if found and isinstance(value, float) else value

    def all_si(self, *leaving_out: str) -> dict[str, Any]:
        """The keys that have a value."""
        names = (name for name in type(self).model_fields if name not in leaving_out)
        return {name: self.si(name) for name in names if getattr(self, name) is not None}
