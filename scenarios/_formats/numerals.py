"""Numbers as people write them: with either decimal mark, grouped digits or a fraction."""

import re
import unicodedata

from geometry._base.errors import InputError

_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–‐‑－", "-")
    | dict.fromkeys("’′´", "'")
    | dict.fromkeys("”“″", '"')
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad", "")
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | dict(zip("．，（）［］％", ".,()[]%", strict=True))
)
_NUMERAL = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]+|[ '_][0-9]{3}(?![0-9/]))*[.,]?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_FRACTION = re.compile(r"([+-]?)(?:([0-9]+)[ -])?([0-9]+) ?/ ?([0-9]+)(?![0-9.,])")
_DEGREES_MINUTES = re.compile(r"""([+-]?)([0-9]+) ?° ?([0-5]?[0-9](?:[.,][0-9]+)?) ?'(?: ?([0-5]?[0-9]) ?(?:"|''))?""")


def tidy(text: str) -> str:
    """The text with plain signs, quotes and digits, and with single plain spaces."""
    return " ".join(text.translate(_LOOKALIKES).split())


def split_numeral(text: str) -> tuple[str, str]:
    """The numeral that tidy text starts with ("" if there is none), and the rest."""
    found = _NUMERAL.match(text)
    return (found[0], text[found.end() :].strip()) if found else ("", text)


def readings(numeral: str) -> dict[str, str]:
    """The numeral with a decimal point and no grouping, for each decimal mark under which it is well formed."""
    if re.fullmatch(r"-?[0-9]+", numeral):
        return dict.fromkeys(".,", numeral)
    result = {}
    for mark, other in (".,", ",."):
        grouped = rf"[1-9][0-9]{{0,2}}(?:[{other} '_][0-9]{{3}})+"
        if other == ",":
            grouped += r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # The Indian 1,20,000.
        found = re.fullmatch(rf"([+-]?)({grouped}|[0-9]*)(?:[{mark}]([0-9]*))?([eE][+-]?[0-9]+)?", numeral)
        # Nobody groups the digits before an exponent, so "1,500e3" has a decimal comma.
        if found and (found[2] or found[3]) and not (found[4] and other in numeral):
            sign, whole, decimals, exponent = found.groups("")
            whole = re.sub(r"[^0-9]", "", whole) or "0"
            result[mark] = sign.strip("+") + whole + (f".{decimals}" if decimals else "") + exponent
    return result


def split_number(text: str) -> tuple[float, str]:
    """The number that the text starts with, and the rest. A single point is always a decimal point."""
    text = tidy(re.sub("[¼-¾⅐-⅞]", lambda found: " " + unicodedata.normalize("NFKC", found[0]), text))
    if found := _DEGREES_MINUTES.fullmatch(text):
        sign, degrees, minutes, seconds = found.groups("0")
        return float(sign + "1") * (int(degrees) + float(minutes.replace(",", ".")) / 60 + int(seconds) / 3600), "°"
    if found := _FRACTION.match(text):
        sign, whole, above, below = found.groups("0")
        if int(below) == 0 or (found[2] and int(above) >= int(below)):
            raise InputError(f"{found[0]} is not a fraction such as 1/4 or 1 3/8.")
        return float(sign + "1") * (int(whole) + int(above) / int(below)), text[found.end() :].strip()
    numeral, rest = split_numeral(text)
    if not numeral:
        if re.match(r"[+-]?(nan|inf|infinity|∞)(?![a-z])", text, re.IGNORECASE):
            raise InputError("must be a finite number.")
        if re.fullmatch(r"\([0-9.,]+\)", text):
            raise InputError("must be a number without brackets. A negative one starts with a minus sign.")
        raise InputError("must be a number, which a unit may follow.")
    if rest == "-":
        raise InputError(f"the minus sign goes first: write -{numeral}.")
    options = readings(numeral)
    if not options:
        raise InputError(f"{numeral} is not a number: write it with one decimal point and no grouping.")
    if "," in numeral and len(options) == 2:
        raise InputError(
            f"{numeral} is ambiguous, as the comma may group thousands or be a decimal comma: "
            f"write {options['.']} or {options[',']}."
        )
    return float(options.get(".") or options[","]), rest
