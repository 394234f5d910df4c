"""All that is linear in a model, as the rows of one sparse matrix over the kernel's inputs. See `kernel/layout.py`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynamics._model.assembly import Model
from dynamics._model.elements import FORCE, MOMENT, MeshElement
from dynamics._motion.kernel import layout
from geometry._base.types import Array

Channel = tuple[int | None, str]
"""The number of the mesh that it belongs to, if any, and its name."""

_ROUNDING = 1e-12


class Rows:
    """The `matrix`, and where each part lies in it. `channels` names its last rows.

    With `follows`, each mesh's reaction acts on its gears. A force on a DTE takes that on the loaded `flanks`.
    """

    def __init__(self, model: Model, follows: bool, flanks: Sequence[int]) -> None:
        size, meshes, forces = len(model.moving), len(model.meshes), len(model.forces)
        self._size = size
        self.mesh_columns = (
            layout.FIRST_COORDINATE + len(layout.BLOCKS) * size + layout.MESH_COLUMNS * np.arange(meshes)
        )
        self.force_columns = self.mesh_columns[-1] + layout.MESH_COLUMNS + np.arange(forces)
        self.mesh_rows = layout.FIRST_ACCELERATION + 2 * size + layout.MESH_ROWS * np.arange(meshes)
        self.force_rows = self.mesh_rows[-1] + layout.MESH_ROWS + layout.FORCE_ROWS * np.arange(forces)

        unit = np.eye(self.mesh_columns[-1] + layout.MESH_COLUMNS + forces)
        motion = _Motion.of(model, unit)
        blocks = [unit[column : column + layout.MESH_COLUMNS] for column in self.mesh_columns]
        weights, own_forces = model.force_rows(flanks), unit[self.force_columns]
        driven, loaded = model.row(model.driven), model.row(model.loaded)

        force = -model.stiffness @ motion.shift - model.damping @ motion.rate - model.gyroscopic @ motion.whirl
        force -= np.outer(model.mass @ model.rigid, unit[layout.ACCELERATION]) + np.outer(
            loaded, unit[layout.RESISTING]
        )
        force += np.outer(model.load, unit[layout.ONE]) + np.outer(model.centrifugal_load, unit[layout.SPEED_SQUARED])
        force -= model.centrifugal @ motion.spun + weights.T @ own_forces
        for mesh, inputs in zip(model.meshes, blocks, strict=True):
            force -= _oil_rows(mesh).T @ inputs[: layout.OIL_LOADS]
            force -= np.einsum("flc,fli->ci", mesh.jacobians, _flank_loads(inputs))
            force -= follows * mesh.cycles * np.outer(turning_row(model, mesh), inputs[layout.REACTION])
        holding = -driven @ force
        force += np.outer(driven, unit[layout.DRIVING])
        accelerations = np.linalg.solve(model.mass[np.ix_(model.moving, model.moving)], force[model.moving])

        rows: list[Array] = [driven @ motion.speed, loaded @ motion.speed, holding]
        rows += [*accelerations, *(model.damping @ motion.rate)[model.moving]]
        for mesh in model.meshes:
            rows += _mesh_rows(model, mesh, motion)
        for row in weights:
            rows += [
                row @ motion.shift,
                row @ motion.rate,
                _rounded(row @ motion.speed),
                row[model.moving] @ accelerations,
            ]

        channels: dict[Channel, Array] = {(None, "input_torque"): unit[layout.DRIVING]}
        channels[None, "input_speed"] = model.row(model.end_gears[0]) @ motion.speed
        channels |= {(None, name): row for name, row in _support_channels(model, motion, unit, blocks).items()}
        for number, (mesh, inputs) in enumerate(zip(model.meshes, blocks, strict=True)):
            channels |= {(number, name): row for name, row in _mesh_channels(mesh, inputs, motion).items()}
        for element, row, own in zip(model.forces, weights, own_forces, strict=True):
            channels[None, f"force_{element.name}"] = own
            channels[None, f"displacement_{element.name}"] = row @ motion.shift
        self.channels, self.first_channel = list(channels), len(rows)
        self.matrix = np.array([*rows, *channels.values()])

    @property
    def observed_columns(self) -> np.ndarray:
        """The inputs that the channels depend on, directly or through the accelerations and the holding torque."""
        rows = np.r_[layout.HOLDING : layout.FIRST_ACCELERATION + self._size, self.first_channel : len(self.matrix)]
        return np.flatnonzero(self.matrix[rows].any(axis=0)).astype(np.uint32)

    def in_bands(self) -> tuple[np.ndarray, np.ndarray, Array]:
        """The rows before the meshes': where each band starts, the columns, and the values at [column, row]."""
        count = self.mesh_rows[0]
        bands = np.pad(self.matrix[:count], ((0, -count % layout.BAND_ROWS), (0, 0)))
        bands = bands.reshape(-1, layout.BAND_ROWS, bands.shape[1])
        band, columns = np.nonzero(bands.any(axis=1))
        starts = np.searchsorted(band, np.arange(len(bands) + 1)).astype(np.int64)
        return starts, columns.astype(np.uint32), np.ascontiguousarray(bands[band, :, columns])

    def packed(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each row's groups start, and the groups."""
        starts = np.cumsum([0, *np.ceil(np.count_nonzero(self.matrix, axis=1) / layout.GROUP_SIZE)]).astype(np.uint32)
        values, columns = np.zeros((2, starts[-1] * layout.GROUP_SIZE))
        for row, start in zip(self.matrix, layout.GROUP_SIZE * starts, strict=False):
            (used,) = row.nonzero()
            values[start : start + len(used)], columns[start : start + len(used)] = row[used], used
        groups = np.zeros(starts[-1], layout.GROUP)
        groups["value"], groups["column"] = values.reshape(len(groups), -1), columns.reshape(len(groups), -1)
        return starts, groups


@dataclass(frozen=True, eq=False)
class _Motion:
    """[coordinate, input]. `speed` and `acceleration` take in the nominal rotation, and `whirl` is the rate times the
    nominal speed. `spun` is the shift times the square of that."""

    shift: Array
    rate: Array
    whirl: Array
    spun: Array
    speed: Array
    acceleration: Array

    @classmethod
    def of(cls, model: Model, unit: Array) -> "_Motion":
        placed = np.eye(len(model.coordinates))[:, model.moving]
        own = unit[layout.FIRST_COORDINATE : layout.FIRST_COORDINATE + len(layout.BLOCKS) * len(model.moving)]
        shift, rate, whirl, acceleration, spun = (placed @ block for block in np.split(own, len(layout.BLOCKS)))
        speed = rate + np.outer(model.rigid, unit[layout.SPEED])
        return cls(shift, rate, whirl, spun, speed, acceleration + np.outer(model.rigid, unit[layout.ACCELERATION]))


def turning_row(model: Model, mesh: MeshElement) -> Array:
    """What moves a mesh on, as an angle of the input: the mass-weighted rotation of its two gears, which their own
    vibration leaves alone, or that of a pinion whose speed is imposed."""
    turns = mesh.rotations.any(axis=0)
    if model.held and turns @ model.row(model.held):
        return model.row(model.held)
    weighted = model.mass @ (model.rigid * turns)
    return weighted / (weighted @ model.rigid)


def _rounded(rows: Array) -> Array:
    """Without what is left where nominal speeds cancel."""
    return np.where(np.abs(rows) < _ROUNDING * np.abs(rows).max(), 0.0, rows)


def _oil_rows(mesh: MeshElement) -> Array:
    """[load, coordinate]: the motions against which the `OIL_LOADS` act."""
    return np.vstack([mesh.rotations, mesh.centre_jacobian])


def _flank_loads(inputs: Array) -> Array:
    """[flank, load, input], from a mesh's block of inputs."""
    return inputs[layout.FIRST_LOAD :].reshape(2, layout.LOADS, -1)


def _mesh_rows(model: Model, mesh: MeshElement, motion: _Motion) -> list[Array]:
    turning = turning_row(model, mesh)
    rows = [*(_oil_rows(mesh) @ motion.speed), turning @ motion.shift, turning @ motion.rate]
    for jacobian in mesh.jacobians:
        rows += [*(jacobian[[FORCE, MOMENT]] @ motion.shift), *_rounded(jacobian @ motion.speed)]
    return rows


def _mesh_channels(mesh: MeshElement, inputs: Array, motion: _Motion) -> dict[str, Array]:
    loads, (pinion, gear) = _flank_loads(inputs), mesh.rotations
    tangential, radial, axial = np.einsum("fdl,fli->di", mesh.gear_forces, loads)
    channels = {
        "dte": inputs[layout.DTE],
        "dte_rate": inputs[layout.DTE_RATE],
        "mesh_force": (loads[0, FORCE] - loads[1, FORCE]) / math.cos(mesh.stage.pair.base_helix_angle),
        "tangential_force": tangential + inputs[layout.POCKET_TANGENTIAL],
        "radial_force": radial + inputs[layout.POCKET_RADIAL],
        "axial_force": axial,
        "pinion_speed": pinion @ motion.speed,
        "gear_speed": gear @ motion.speed,
        "pinion_acceleration": pinion @ motion.acceleration,
        "gear_acceleration": gear @ motion.acceleration,
    }
    return channels | ({"tilt": inputs[layout.TILT]} if mesh.can_tilt else {})


def _support_channels(model: Model, motion: _Motion, unit: Array, blocks: Sequence[Array]) -> dict[str, Array]:
    centres = [name for name in sorted(model.coordinates) if name.startswith(("x_", "y_", "z_"))]
    channels: dict[str, Array] = {f"centre_{name}": model.row(name) @ motion.acceleration for name in centres}
    for name, (by_shift, by_rate) in model.bearing_forces.items():
        channels[f"bearing_{name}"] = by_shift @ motion.shift + by_rate @ motion.rate
        channels[f"bearing_{name}"] += model.preloads.get(name, 0.0) * unit[layout.ONE]
    loads = np.array([_flank_loads(inputs) for inputs in blocks])
    for name, (by_load, centrifugal) in model.reactions.items():
        channels[f"support_{name}"] = np.tensordot(by_load, loads, 3) + centrifugal * unit[layout.SPEED_SQUARED]
    return channels
