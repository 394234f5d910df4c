"""Read a REXS file: XML, JSON, or either of them in a zip archive. The content decides which."""

import base64
import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from geometry._base.errors import InputError
from scenarios._formats.files import MB, ZIP_MARK, decode, open_zip, read_bytes
from scenarios._formats.rexs.model import Attribute, Component, LoadCase, Model

REXS_SUFFIXES = (".rexs", ".rexsj", ".rexsz", ".zip")
MAX_MODEL_BYTES = 50 * MB
MAX_UNPACKED_BYTES = 500 * MB
_SCALARS = ("floating_point", "integer", "boolean", "enum", "string", "reference_component", "file_reference")
_TRUTH = {"true": 1.0, "false": 0.0}
_CODES = {"float64": "<f8", "float32": "<f4", "int32": "<i4"}


def model_name(path: Path) -> str:
    """The file's name without its suffix, or without both, as in model.rexs.zip."""
    return re.sub(r"\.rexsj?$", "", path.stem, flags=re.IGNORECASE)


def read_model(path: Path) -> Model:
    raw = read_bytes(path, MAX_MODEL_BYTES)
    if raw.startswith(ZIP_MARK):
        raw = _unpack(raw, path)
    declared = re.match(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']((?!utf)[\w-]+)""", raw, re.IGNORECASE)
    text = decode(raw, path, declared[1].decode() if declared else None)
    try:
        start = text.lstrip()[:1]
        if start not in ("<", "{"):
            cause = f"starts with {text.split(None, 1)[0][:20]!r}, not as XML or JSON does" if start else "is empty"
            raise InputError(f"{path}: is not a REXS model, as it {cause}.")
        return _build(_from_xml(text, path) if start == "<" else _from_json(text, path), path)
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply to be a REXS model.") from None
    except KeyError as error:
        raise InputError(f"{path}: is not a valid REXS model, as an entry lacks {error}.") from None
    except (AttributeError, TypeError):
        raise InputError(f"{path}: is not laid out as a REXS model, with lists of components and relations.") from None


def _unpack(raw: bytes, path: Path) -> bytes:
    with open_zip(raw, path, MAX_UNPACKED_BYTES) as archive:
        files = [each for each in archive.infolist() if not Path(each.filename).name.startswith("._")]
        models = [each for each in files if each.filename.lower().endswith((".rexs", ".rexsj"))]
        # An archive keeps the models that its own refers to in folders.
        models = [each for each in models if "/" not in each.filename] or models
        if len(models) != 1:
            raise InputError(f"{path}: must hold exactly one .rexs or .rexsj file, but holds {len(models)}.")
        if models[0].file_size > MAX_MODEL_BYTES:
            raise InputError(f"{path}: its model is larger than the limit of {MAX_MODEL_BYTES / MB:g} MB.")
        return archive.read(models[0])


def _from_json(text: str, path: Path) -> Any:
    try:
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str)["model"]
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: is not valid JSON ({error.msg}).") from None


def _from_xml(text: str, path: Path) -> Any:
    """The model in the layout of the JSON form."""
    from defusedxml import DefusedXmlException, ElementTree

    def components(elements: list[Any]) -> list[dict[str, Any]]:
        return [
            each.attrib | {"attributes": list(map(_xml_attribute, each.findall("{*}attribute")))} for each in elements
        ]

    try:
        # The text is decoded already, and without its declaration it may start with empty lines.
        root = ElementTree.fromstring(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text))
    except DefusedXmlException:
        raise InputError(f"{path}: declares XML entities, which REXS does not use and which are not read.") from None
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: is not valid XML ({error}).") from None
    relations, cases = root.findall("{*}relations/{*}relation"), root.findall("{*}load_spectrum/{*}load_case")
    return {
        "version": root.get("version"),
        "components": components(root.findall("{*}components/{*}component")),
        "relations": [each.attrib | {"refs": [ref.attrib for ref in each.findall("{*}ref")]} for each in relations],
        "load_spectrum": {"load_cases": [{"components": components(each.findall("{*}component"))} for each in cases]},
    }


def _xml_attribute(item: Any) -> dict[str, Any]:
    inner = next(iter(item), None)
    if inner is None:
        return {"string": item.text, **item.attrib}
    if "code" in inner.attrib:
        return {"array": inner.attrib | {"value": inner.text or ""}, **item.attrib}
    return {"array": [[cell.text for cell in each] if len(each) else each.text for each in inner], **item.attrib}


def _build(data: Any, path: Path) -> Model:
    components: dict[str, Component] = {}
    for each in data.get("components") or ():
        component = Component(_word(each["id"]), _word(each["type"]), _line(each.get("name")), _attributes(each, 0))
        if components.setdefault(component.id, component) is not component:
            raise InputError(f"{path}: two components have the id {component.id}.")
    if not components:
        raise InputError(f"{path}: is not a REXS model, as it has no components.")
    cases: list[LoadCase] = []
    for number, case in enumerate((data.get("load_spectrum") or {}).get("load_cases") or (), 1):
        loaded = (each for each in case.get("components") or () if _word(each["id"]) in components)
        cases.append({components[_word(each["id"])]: _attributes(each, number) for each in loaded})
    model = Model(_line(data.get("version")), components, cases)
    for each in sorted(data.get("relations") or (), key=lambda each: _word(each.get("order")).zfill(9)):
        model.add_relation(_word(each["type"]), {_word(ref["role"]): _word(ref["id"]) for ref in each["refs"]})
    return model


def _attributes(component: Any, load_case: int) -> dict[str, Attribute]:
    """An array that holds anything but finite numbers is kept without them, so that it can be named."""
    result = {}
    for each in component.get("attributes") or ():
        text = _line(next((each[kind] for kind in _SCALARS if each.get(kind) is not None), None))
        array = next((value for kind, value in each.items() if "array" in kind or "matrix" in kind), None)
        if array is not None:
            result[_word(each["id"])] = Attribute("", _line(each.get("unit")), load_case, *_numbers(array))
        elif text:
            result[_word(each["id"])] = Attribute(text, _line(each.get("unit")), load_case)
    return result


def _numbers(array: Any) -> tuple[tuple[float, ...], int]:
    """Row by row, with the number of columns of a matrix. A coded matrix is stored column by column."""
    try:
        if isinstance(array, dict):
            values = np.frombuffer(base64.b64decode(array["value"]), _CODES[array["code"]])
            values = values.reshape(int(array["columns"]), -1).T if "columns" in array else values
        else:
            values = np.array([_TRUTH.get(str(each).strip().lower(), each) for each in array], float)
    except (ValueError, TypeError, KeyError):
        return (), 0
    if not np.isfinite(values).all():
        return (), 0
    return tuple(values.ravel().tolist()), values.shape[1] if values.ndim == 2 else 0


def _line(value: object) -> str:
    """The value as one line of printable text."""
    text = "" if value is None else str(value)[:200]
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())


def _word(value: object) -> str:
    return _line(value).lower()
