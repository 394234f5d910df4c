"""The arrays and the functions whose addresses the records hold. Whoever fills in an address keeps its owner alive."""

import ctypes
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import carray, types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from dynamics._motion.kernel import layout
from dynamics._motion.kernel.layout import Record
from geometry._base.jit import inlined, inner, shared
from geometry._base.types import Array

LAW_SIGNATURE = types.float64(types.float64, types.float64, types.float64, types.CPointer(types.float64))


def address_of(array: np.ndarray) -> int:
    assert array.flags.c_contiguous
    return array.ctypes.data


def array_at(address: int, shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    return carray(ctypes.c_void_p(int(address)), shape, dtype)


def call_law(address: int, displacement: float, rate: float, time: float, regime: Array) -> float:
    """Of a function with the `LAW_SIGNATURE`."""
    law = ctypes.CFUNCTYPE(*[ctypes.c_double] * 4, ctypes.c_void_p)(int(address))
    return float(law(displacement, rate, time, regime.ctypes.data))


# What those two are in machine code. numba's own `carray` would need reference counting.
type_callable(array_at)(lambda context: lambda address, shape, dtype: types.Array(dtype.dtype, len(shape), "C"))
type_callable(call_law)(lambda context: lambda address, displacement, rate, time, regime: types.float64)


@lower_builtin(array_at, types.Integer, types.BaseTuple, types.DTypeSpec)
def _lower_array_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    lengths = zip(cgutils.unpack_tuple(builder, arguments[1]), signature.args[1], strict=True)
    shape = [context.cast(builder, length, kind, types.intp) for length, kind in lengths]
    item = context.get_data_type(signature.return_type.dtype)
    strides = [context.get_constant(types.intp, context.get_abi_sizeof(item))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array, data = (
        context.make_array(signature.return_type)(context, builder),
        builder.inttoptr(arguments[0], item.as_pointer()),
    )
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()


@lower_builtin(call_law, types.Integer, types.float64, types.float64, types.float64, types.Array)
def _lower_call_law(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, *numbers, regime = arguments
    regime_data = context.make_array(signature.args[-1])(context, builder, regime).data
    kind = ir.FunctionType(ir.DoubleType(), [*[ir.DoubleType()] * len(numbers), regime_data.type])
    return builder.call(builder.inttoptr(address, kind.as_pointer()), [*numbers, regime_data])


class Sparse(NamedTuple):
    """The matrix of all that is linear, with its `inputs`. A row's groups run from its start to the next row's."""

    starts: np.ndarray
    groups: np.ndarray
    inputs: Array


@inlined
def sparse_of(system: Record) -> Sparse:
    return Sparse(
        array_at(system.starts, (system.row_count + 1,), np.uint32),
        array_at(system.groups, (system.group_count,), layout.GROUP),
        array_at(system.inputs, (system.column_count,), np.float64),
    )


@inner
def row_of(sparse: Sparse, row: int) -> float:
    """A row's entries come in groups of a fixed length, so that most rows need no loop."""
    inputs = sparse.inputs
    total, group, last = 0.0, sparse.starts[np.uint64(row)], sparse.starts[np.uint64(row + 1)]
    while group < last:
        values, columns = sparse.groups[np.uint64(group)]["value"], sparse.groups[np.uint64(group)]["column"]
        first = values[0] * inputs[columns[0]] + values[1] * inputs[columns[1]]
        total += first + (values[2] * inputs[columns[2]] + values[3] * inputs[columns[3]])
        group += np.uint32(1)
    return total


def _sum_band(values: Array, columns: np.ndarray, first: int, last: int, inputs: Array, sums: Array, row: int) -> None:
    sums[row : row + layout.BAND_ROWS] = inputs[columns[first:last]] @ values[first:last]


type_callable(_sum_band)(lambda context: lambda values, columns, first, last, inputs, sums, row: types.none)


@lower_builtin(_sum_band, types.Array, types.Array, types.int64, types.int64, types.Array, types.Array, types.int64)
def _lower_sum_band(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """With the band's sums in one vector register, which numba does not find by itself."""
    values, columns, inputs, sums = (
        context.make_array(signature.args[k])(context, builder, arguments[k]) for k in (0, 1, 4, 5)
    )
    first, last, row = (arguments[k] for k in (2, 3, 6))
    vector, index = ir.VectorType(ir.DoubleType(), layout.BAND_ROWS), ir.IntType(32)
    rows, total = builder.bitcast(values.data, vector.as_pointer()), cgutils.alloca_once_value(builder, vector(None))
    with cgutils.for_range(builder, last, first) as loop:
        column = builder.zext(builder.load(builder.gep(columns.data, [loop.index])), loop.index.type)
        one = builder.insert_element(vector(None), builder.load(builder.gep(inputs.data, [column])), index(0))
        spread = builder.shuffle_vector(one, one, ir.VectorType(index, layout.BAND_ROWS)([0] * layout.BAND_ROWS))
        term = builder.fmul(builder.load(builder.gep(rows, [loop.index]), align=8), spread, flags=("contract",))
        builder.store(builder.fadd(builder.load(total), term, flags=("contract",)), total)
    builder.store(builder.load(total), builder.bitcast(builder.gep(sums.data, [row]), vector.as_pointer()), align=8)
    return context.get_dummy_value()


@inlined
def first_rows(system: Record, inputs: Array) -> Array:
    """All the rows before the meshes'."""
    starts = array_at(system.band_starts, (system.band_count + 1,), np.int64)
    columns = array_at(system.band_columns, (system.band_column_count,), np.uint32)
    values = array_at(system.band_values, (system.band_column_count, layout.BAND_ROWS), np.float64)
    sums = array_at(system.band_sums, (system.band_count * layout.BAND_ROWS,), np.float64)
    for band in range(system.band_count):
        _sum_band(values, columns, starts[band], starts[band + 1], inputs, sums, band * layout.BAND_ROWS)
    return sums


@shared
def row_in_lanes(sparse: Sparse, row: int, inputs: Array, count: int, out: Array) -> None:
    """One row for the first so many lanes of `inputs[column, lane]`, which the processor works on at once."""
    for lane in range(count):
        out[lane] = 0.0
    for number in range(sparse.starts[row], sparse.starts[row + 1]):
        values, columns = sparse.groups[number]["value"], sparse.groups[number]["column"]
        a, b, c, d = values[0], values[1], values[2], values[3]
        first, second, third, fourth = inputs[columns[0]], inputs[columns[1]], inputs[columns[2]], inputs[columns[3]]
        for lane in range(count):
            out[lane] += a * first[lane] + b * second[lane] + (c * third[lane] + d * fourth[lane])


@inlined
def meshes_of(system: Record) -> np.ndarray:
    return array_at(system.meshes, (system.mesh_count,), layout.MESH)


@inlined
def forces_of(system: Record) -> np.ndarray:
    return array_at(system.forces, (system.force_count,), layout.FORCE)


@inlined
def drag_of(mesh: Record) -> Record:
    return array_at(mesh.drag, (1,), layout.DRAG)[0]


@inlined
def map_of(flank: Record, stretch: int) -> Array:
    """The `values` of the `ForceMap` at one of the `stretches`."""
    shape = flank.map_shape
    return array_at(flank.maps[stretch], (shape[0], shape[1], shape[2], shape[3], shape[4]), np.float64)


@inlined
def coupling_of(flank: Record, grid: Record) -> Array:
    return array_at(flank.coupling, (grid.phases + 1, flank.line_count, flank.line_count, 2, 2), np.float64)
