"""The reference of the public API: one page for each package, written from the docstrings in Google's style.

A method or a property is listed if it has a docstring. A name in backticks becomes a link if it is a listed class, one
of its members, or a function with its package, as in `dynamics.simulate`.
"""

import dataclasses
import inspect
import pkgutil
import re
import textwrap
from functools import cache, cached_property
from importlib import import_module

from sphinx.ext.napoleon import Config, GoogleDocstring

SI_UNITS = "All values are in SI units, with angles in radians and temperatures in kelvin."
PACKAGES = {
    "scenarios": "Load a case, analyse it and write its report. This is all that most scripts need. Values are in the "
    "case file's units, such as mm and rpm. `InputError` and `ComputationError` can be imported from here too.",
    "geometry": f"Describe gears and their materials, and put two of them in mesh. {SI_UNITS}",
    "losses": f"Describe the oil, how it reaches the gears, the rolling bearings and the cooling. {SI_UNITS}",
    "dynamics": f"Assemble a pair or a gearbox, and solve its statics, its motion and its losses. {SI_UNITS}",
}
RETURNED = {
    "geometry": {"geometry._tooth": "Tooth", "geometry._body": "Body", "geometry._pocket": "Pocket"},
    "dynamics": {
        "dynamics._response.results": "Response Histories Spread Attractor",
        "dynamics._model.modes": "Mode",
        "dynamics._contact.statics": "Statics",
        "dynamics._contact.flank": "LoadedFlank RootStress",
        "dynamics._contact.train_statics": "TrainStatics MeshLoad LoadSharing",
        "dynamics._efficiency.point": "SteadyLosses",
        "dynamics._efficiency.power": "Power",
        "losses._conditions": "Conditions",
        "dynamics._model.equations": "Equations",
    },
}
"""The classes that a package's functions return but that it does not export, by their modules."""
MADE_FOR_YOU = {"Case", "Result", "Sliding"}
"""Exported classes whose constructors a user never calls."""
ATTRIBUTES_ONLY = {"Tooth", "LoadedFlank"}
"""Only the solvers need what the docstrings of these classes leave out."""
FOR_THE_SOLVERS = {
    "GearPair": "on_shafts sign default_backlash lowest_roll",
    "Lubrication": "wetted_angle",
    "Operation": "moves_the_mesh given_side at point",
    "Statics": "spring curve",
    "Train": "lubrication",
}
"""Members that are left out although they have docstrings."""


def exported(package):
    """An error that two packages export is listed where it is defined."""
    module = import_module(package)
    things = (getattr(module, name) for name in module.__all__)
    return [thing for thing in things if thing.__module__.partition(".")[0] == package]


def returned(package):
    return [
        pkgutil.resolve_name(f"{module}:{name}")
        for module, names in RETURNED.get(package, {}).items()
        for name in names.split()
    ]


def is_error(thing):
    return inspect.isclass(thing) and issubclass(thing, Exception)


def is_called_by_users(thing):
    is_exported = any(thing in exported(package) for package in PACKAGES)
    return is_exported and not is_error(thing) and thing.__name__ not in MADE_FOR_YOU


def members(cls):
    """Its documented methods and properties, by name."""
    if is_error(cls) or cls.__name__ in ATTRIBUTES_ONLY:
        return {}
    hidden = FOR_THE_SOLVERS.get(cls.__name__, "").split()
    return {
        name: getattr(cls, name)
        for parent in reversed(cls.__mro__)
        for name, member in vars(parent).items()
        if isinstance(member, property | cached_property | classmethod) or inspect.isfunction(member)
        if member.__doc__ and not name.startswith("_") and name not in hidden
    }


def arguments(function):
    found = inspect.signature(function).parameters.values()
    return [argument for argument in found if argument.name != "self" and not argument.name.startswith("_")]


def signature(function):
    """Without annotations, which name private types. The docstring says what each argument is."""

    def plain(argument):
        default = argument.default
        if isinstance(default, float):
            default = float(f"{default:.4g}")
        return argument.replace(annotation=argument.empty, default=default)

    return str(inspect.Signature(list(map(plain, arguments(function))))).replace("<factory>", "...")


def entries(thing):
    """The names that its docstring describes under Args or Attributes."""
    return re.findall(r"^    (\w+): ", inspect.getdoc(thing) or "", re.M)


def undescribed():
    """A message for each public name, argument and attribute that its docstring leaves out."""
    gaps = []
    for thing in (thing for package in PACKAGES for thing in exported(package) + returned(package)):
        name, needed = thing.__name__, []
        if is_called_by_users(thing) and name != "Coast":  # Its arguments are Gear's.
            needed = [argument.name for argument in arguments(thing)]
        elif dataclasses.is_dataclass(thing) and name not in {"Coast", *ATTRIBUTES_ONLY}:
            needed = [field.name for field in dataclasses.fields(thing) if not field.name.startswith("_")]
        gaps += [f"The docstring of {name} does not describe {each}." for each in needed if each not in entries(thing)]
        if not thing.__doc__ or (inspect.isfunction(thing) and "Returns:" not in thing.__doc__):
            gaps.append(f"{name} needs a docstring that says what it is, and what it returns.")
    return gaps


@cache
def targets():
    """For each name that a docstring may link to, the full name of its entry."""
    found = {}
    for package in PACKAGES:
        for thing in exported(package):
            full_name = f"{package}.{thing.__name__}"
            found[thing.__name__ if inspect.isclass(thing) else full_name] = full_name
        found |= {cls.__name__: cls.__name__ for cls in returned(package)}
    return found


def with_links(text):
    def link(match):
        name = match[1]
        owner, dot, member = (name, "", "") if name in targets() else name.partition(".")
        return f":py:obj:`{name} <{targets()[owner]}{dot}{member}>`" if owner in targets() else f"``{name}``"

    return re.sub(r"(?<!:)`([^`]+)`", link, text)


def entry(kind, heading, thing, inside=""):
    text = with_links(inspect.getdoc(thing))
    body = str(GoogleDocstring(text, Config(napoleon_use_rtype=False), what="function"))
    return f".. py:{kind}:: {heading}\n\n{textwrap.indent(body, '   ')}\n\n{textwrap.indent(inside, '   ')}\n"


def member_entry(name, member):
    if isinstance(member, property | cached_property):
        return entry("attribute", name, member)
    return entry("classmethod" if inspect.ismethod(member) else "method", name + signature(member), member)


def full_entry(thing):
    heading = thing.__name__ + (signature(thing) if is_called_by_users(thing) else "")
    if not inspect.isclass(thing):
        return entry("function", heading, thing)
    inside = "".join(member_entry(name, member) for name, member in members(thing).items())
    return entry("exception" if is_error(thing) else "class", heading, thing, inside)


def overview(things):
    rows = [
        f"   * - :py:obj:`{thing.__name__}`\n     - {with_links(inspect.getdoc(thing).splitlines()[0])}\n"
        for thing in things
    ]
    return f".. list-table::\n\n{''.join(rows)}"


def page(package):
    """In reStructuredText: a table of the names, and then their entries, in sections."""
    public = exported(package)
    sections = {
        "Functions": [thing for thing in public if not inspect.isclass(thing)],
        "Classes": [thing for thing in public if inspect.isclass(thing) and not is_error(thing)],
        "Errors and warnings": [thing for thing in public if is_error(thing)],
    }
    title = f"Reference: {package}"
    parts = [f"{title}\n{'=' * len(title)}", f".. py:module:: {package}", with_links(PACKAGES[package])]
    parts.append(overview([thing for things in sections.values() for thing in things]))
    for heading, things in sections.items():
        if things:
            parts += [f"{heading}\n{'-' * len(heading)}", *map(full_entry, things)]
    if results := returned(package):
        parts += ["Results\n-------", ".. py:currentmodule:: None"]
        parts += ["You get these from the functions and classes above, and do not import them.", overview(results)]
        parts += map(full_entry, results)
    return "\n\n".join(parts)
