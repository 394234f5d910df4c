"""A load case: a system, its operation and its solver, with the data that they came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from dynamics import Force, Operation, Solver, Stage, System, Train
from dynamics._contact.checks import check_gearbox
from dynamics._model.layout import model_of
from dynamics._motion.drive import is_steady
from geometry._base.errors import InputError, collected_warnings
from geometry._soundness import check_pair
from losses import Sliding
from scenarios._case import build
from scenarios._case.build_motion import build_solver
from scenarios._case.build_train import build_train, idle_train_keys
from scenarios._case.inputs import list_inputs
from scenarios._case.load_tables.checks import check_against_gears
from scenarios._case.load_tables.logged import inline_history
from scenarios._case.load_tables.points import Nominal
from scenarios._case.meshes import chosen_mesh, mesh_points
from scenarios._case.named_tables import inline_tables
from scenarios._case.schema import CaseFile
from scenarios._case.settings import apply_settings
from scenarios._case.sources import ALL_STAGES, Source, is_rexs, read_source, stage_choice
from scenarios._case.stage_files import with_stage_files
from scenarios._case.stage_pairs import StagePair, stage_pairs
from scenarios._case.train_inputs import list_train_inputs
from scenarios._case.train_tables import GearboxFile, TrainFile, schema_of
from scenarios._case.validate import Data, validate
from scenarios._report.display import case_html, case_text
from scenarios._result import Input

Box = TypeVar("Box", bound=System | Train)
Drag = Callable[[float], tuple[float, float]]
OfTime = Callable[[float], float]
_FUNCTION_KEYS = {name: f"operation.{name}" for name in ("speed", "input_torque", "output_torque")}
_FUNCTION_KEYS |= {"friction": "mesh.friction", "extra_drag": "extra_drag", "forces": "forces"}
_SHAPING = ("profile_shift", "tip_diameter", "dedendum", "angle")
"""The keys whose guess may be the cause of an interference."""


@dataclass(frozen=True)
class Case(Generic[Box]):
    """A checked case: a pair or a train, with its operating point. `scenarios.load_case` makes one.

    A case never changes. `Case.with_settings` and `Case.with_functions` return changed copies. If one stage of a train
    was loaded, `system` and `operation` are that stage's, while `data` and the settings stay the whole train's.

    Attributes:
        title: The heading of its reports.
        name: A short name, such as that of its file.
        system: The `System` of a pair, or the `Train` of a case with stages, in SI units.
        operation: The `Operation`, in SI units.
        solver: The `Solver`.
        warnings: What is doubtful about the input, as sentences.
    """

    title: str
    name: str
    system: Box
    operation: Operation
    solver: Solver
    warnings: tuple[str, ...]
    _file: GearboxFile = field(repr=False)
    _folder: Path = field(repr=False)
    _notes: tuple[str, ...] = field(repr=False)
    _functions: Mapping[str, Any] = field(repr=False, default_factory=dict)
    _pairs: Mapping[str, StagePair] = field(repr=False, default_factory=dict)
    _whole: "Case[Train] | None" = field(repr=False, default=None)
    _stage: str = field(repr=False, default="")
    _asked: str = field(repr=False, default="")
    """The stage as it was asked for. Without a planet's number, a changed copy takes its own heaviest planet."""
    _logged: Sequence[Mapping[str, Any]] = field(repr=False, default=())
    """Which column of the history's file became what."""

    def __repr__(self) -> str:
        return case_text(self.title, self._inputs(), self.warnings)

    def _repr_html_(self) -> str:
        return case_html(self.title, self._inputs(), self.warnings)

    @property
    def data(self) -> Data:
        """The keys that were given, as nested dictionaries in the case file's units. `load_case` takes it back."""
        return (self._whole or self)._file.model_dump(mode="json", exclude_unset=True)

    def with_settings(self, settings: Mapping[str, Any]) -> "Case":
        """A copy with some keys changed.

        Args:
            settings: The new values by dotted key, in the case file's units or with their own: `{"pair.backlash": 0.2,
                "operation.speed": "200 rad/s"}`.
        """
        if self._whole:
            return self._whole.with_settings(settings)._of_stage(self._asked)
        if clash := sorted({name.lower() for name in settings} & self._replaced_keys()):
            raise InputError(f"{clash[0]}: has no effect, because a function takes its place in this case.")
        changed = _make(apply_settings(self.data, settings), self.name, self._folder, self._notes)
        if self._logged and changed._file.operation.log == self._file.operation.log:
            changed = replace(changed, _logged=self._logged)
        return changed.with_functions(**self._functions) if self._functions else changed

    def with_functions(
        self,
        *,
        speed: OfTime | None = None,
        input_torque: OfTime | None = None,
        output_torque: OfTime | None = None,
        friction: Callable[[Sliding], Any] | None = None,
        extra_drag: Drag | Mapping[str, Drag] | None = None,
        forces: Sequence[Force] | None = None,
    ) -> "Case":
        """A copy with Python functions, which a case file cannot hold. They take and return SI units.

        Args:
            speed: The input's speed (rad/s), as a function of the time (s).
            input_torque: The torque (N·m) on the input, as a function of the time.
            output_torque: The torque (N·m) on the output, as a function of the time.
            friction: A friction law: a function of a `Sliding` that returns the friction coefficients.
            extra_drag: A function of the pinion's speed (rad/s) that returns further drag torques (N·m) on the pinion
                and on the gear. A train takes a dictionary of these, by stage.
            forces: A list of `Force` elements, which replaces any earlier list.
        """
        timed: dict[str, Any] = {"speed": speed, "input_torque": input_torque, "output_torque": output_torque}
        given: dict[str, Any] = {
            name: f for name, f in (timed | {"friction": friction, "extra_drag": extra_drag}).items() if f is not None
        }
        if self._whole:
            return self._whole.with_functions(**given, forces=forces)._of_stage(self._asked)
        by_stage = {"extra_drag"} if self._is_train else set()
        if fixed := [name for name, function in given.items() if not (callable(function) or name in by_stage)]:
            raise InputError(f"{fixed[0]}: must be a function. For a constant, use with_settings.")
        moving, functions = {name: f for name, f in timed.items() if f}, {**self._functions, **given}
        if (input_torque or output_torque) and self.operation.drive != "free":
            moving |= {"input_torque": input_torque, "output_torque": output_torque}
            functions = {name: f for name, f in (functions | moving).items() if f}
        system = _with_laws(self.system, friction, extra_drag)
        if forces is not None:
            system = replace(system, forces=forces)
            model_of(system)  # Refuses coordinates that the system does not have.
            functions = {name: f for name, f in (functions | {"forces": system.forces}).items() if f}
        operation = replace(self.operation, rated_speed=self.operation.reference_speed, **moving)
        return replace(self, system=system, operation=operation, _functions=functions)

    @property
    def _is_steady(self) -> bool:
        return is_steady(self.system, self.operation)

    @property
    def _is_train(self) -> bool:
        return isinstance(self.system, Train)

    @property
    def _study_title(self) -> str:
        """Without a planet's number unless one was asked for, since the heaviest may differ from case to case."""
        return self.title.removesuffix(self._stage) + self._asked

    @property
    def _gearbox(self) -> System | Train:
        """All of it, also for one stage of a train."""
        return (self._whole or self).system

    @property
    def _pair_file(self) -> CaseFile:
        """Of a pair, or of one stage of a train."""
        assert isinstance(self._file, CaseFile)
        return self._file

    @property
    def _stage_pair(self) -> StagePair | None:
        """Of one stage of a train."""
        return next((pair for pair in self._pairs.values() if pair.file is self._file), None)

    def _mesh_cases(self) -> "dict[str, Case[System]]":
        """Each mesh of a train as a pair that stands in it, by the names of `Response.meshes`."""
        assert isinstance(self.system, Train)
        return {
            mesh: replace(
                self,  # type: ignore[misc]
                title=f"{self.title}, stage {point.name}",
                name=f"{self.name}-{point.pair}",
                system=point.system,  # type: ignore[arg-type]
                operation=point.operation,
                _file=self._pairs[point.pair].file,
                _whole=self,  # type: ignore[arg-type]
                _stage=point.name,
                _asked=point.name,
            )
            for mesh, point in mesh_points(self.system, self.operation).items()
        }

    def _of_stage(self, stage: int | str | None) -> "Case":
        """A pair is its own one stage. A train's need not be named, if it has only one."""
        if not isinstance(self.system, Train):
            return self
        with collected_warnings() as warnings:
            mesh = chosen_mesh(self.system, self.operation, stage)
            case = self._mesh_cases()[mesh]
        is_in_full = str(stage).lower() == case._stage.lower()
        asked = case._stage if is_in_full or stage is None else case._stage.rpartition(".")[0]
        return replace(case, warnings=tuple(dict.fromkeys((*case.warnings, *warnings))), _asked=asked)

    def _replaced_keys(self) -> set[str]:
        """The keys whose place a function has taken."""
        sides = [side for side in ("input", "output") if f"{side}_torque" in self._functions]
        sides = ["input", "output"] if sides and self.operation.drive != "free" else sides
        loads = {f"operation.{side}_{kind}" for side in sides for kind in ("torque", "power")}
        stages = self.system.stages if isinstance(self.system, Train) and "friction" in self._functions else ()
        of_stages = {f"stages.{name.lower()}.mesh.friction" for name in stages}
        return loads | of_stages | {_FUNCTION_KEYS[name] for name in self._functions}

    def _inputs(self) -> list[Input]:
        if self._whole:
            return [{"key": "stage", "value": self._stage, "unit": "", "given": True}, *self._whole._inputs()]
        replaced, system = self._replaced_keys(), self.system
        if isinstance(self._file, TrainFile):
            assert isinstance(system, Train)
            rows = list_train_inputs(self._file, self._pairs, system)
        else:
            assert isinstance(system, System)
            rows = list_inputs(self._file, system)
        rows = [row for row in rows if row["key"] not in replaced]
        shown = {_FUNCTION_KEYS[name]: "a function" for name in self._functions if name != "forces"}
        shown |= {f"forces.{force.name or number}": str(force) for number, force in enumerate(self.system.forces, 1)}
        return rows + [{"key": key, "value": value, "unit": "", "given": True} for key, value in shown.items()]


def _with_laws(system: Any, friction: Callable[[Sliding], Any] | None, extra_drag: Any) -> Any:
    """Of a pair, a train or one of its stages."""
    if not isinstance(system, Train):
        system = replace(system, mesh=replace(system.mesh, friction=friction or system.mesh.friction))
        return replace(system, extra_drag=extra_drag) if extra_drag else system
    drags = {} if extra_drag is None else extra_drag
    parallel = [name for name, stage in system.stages.items() if isinstance(stage, Stage)]
    if not (isinstance(drags, Mapping) and all(name in parallel and callable(drag) for name, drag in drags.items())):
        raise InputError(
            "extra_drag: for a train, must be a dictionary of functions by the names of its parallel stages "
            f"({', '.join(parallel) or 'it has none'})."
        )
    stages = {name: _with_laws(stage, friction, drags.get(name)) for name, stage in system.stages.items()}
    return replace(system, stages=stages)


def load_case(source: Source, settings: Mapping[str, Any] | None = None, *, stage: int | str | None = None) -> Case:
    """Read a case and check it.

    Args:
        source: The path of a TOML file or a REXS model, the name of a shipped example, or a dictionary of tables.
        settings: Values by dotted key that replace the source's, as `--set` does: `{"operation.speed": 3000}`.
        stage: Of a train, the one mesh to take: a stage's name, or for planets "NAME.sun_mesh" or "NAME.ring_mesh". It
            keeps the misalignment that the whole train gives it. Of a REXS model, a stage's number from 1, or "all".

    Returns:
        The `Case`.

    Raises:
        InputError: With all the problems at once, and with what the import of a REXS model had to guess.
    """
    stage = stage_choice(stage)
    is_name = isinstance(stage, str) and stage != ALL_STAGES
    given = {key.strip().lower() for key in settings or {}}
    with collected_warnings() as notes:
        read = read_source(source, ALL_STAGES if is_name else stage, given)
        data = with_stage_files(read.data, read.folder)
    guesses = read.guesses
    try:
        case = _make(apply_settings(data, settings or {}), read.name, read.folder, tuple(notes))
        if guesses and case._is_train:
            with collected_warnings():
                check_gearbox(case.system, inspecting=True)
        elif guesses:
            with collected_warnings():
                check_pair(case.system.pair, inspecting=not any(key.endswith(_SHAPING) for key in guesses))
    except InputError as error:
        raise InputError(*error.problems, *(f"In the import: {note}" for note in guesses.values())) from None
    if stage is None or stage == ALL_STAGES:
        return case
    if not (case._is_train or is_rexs(source)):
        raise InputError("--stage: only a train or a REXS model has stages.")
    return case._of_stage(stage)


def _make(data: Data, name: str, folder: Path, notes: tuple[str, ...]) -> Case:
    with collected_warnings() as from_tables:
        data = with_stage_files(data, folder)
        logged, problems = inline_history(data, folder)
        problems += inline_tables(data, folder)
    notes += tuple(from_tables)
    with collected_warnings() as warnings:
        file: GearboxFile = validate(schema_of(data), data, problems)
        system: System | Train
        if isinstance(file, TrainFile):
            pairs = stage_pairs(file)
            system, idle = build_train(file, pairs), idle_train_keys(file, pairs)
        else:
            pairs, system = {}, build.build_system(file)
            idle = build.idle_keys(file, system)
        operation, solver = build.build_operation(file, system.ratio), build.for_history(file, build_solver(file))
        build.warn_of_idle_keys(file, idle)
    if logged:
        with collected_warnings() as doubts:
            check_against_gears(logged, system, Nominal.of(file.operation, system.ratio))
        notes += tuple(doubts)
    title, said = file.title or name, tuple(dict.fromkeys((*notes, *warnings)))
    columns = logged.columns if logged else ()
    return Case(title, name, system, operation, solver, said, file, folder, notes, _pairs=pairs, _logged=columns)


def as_pair_case(case: "Case | Source") -> Case[System]:
    """For an analysis of one mesh. Refuses a train that has several, and lists them."""
    return as_case(case)._of_stage(None)


def as_case(case: "Case | Source") -> Case:
    return case if isinstance(case, Case) else load_case(case)
