"""Converts between Python's arrays and the child's."""

from __future__ import annotations

import base64
import numbers
from collections.abc import Mapping
from typing import Protocol

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ._child import Message
from ._errors import refusal

Floats = NDArray[np.float64]


class Sparse(Protocol):
    """A sparse matrix of SciPy."""

    def toarray(self) -> ArrayLike: ...


class Qobj(Protocol):
    """An operator or a ket of QuTiP."""

    def full(self) -> ArrayLike: ...


Value = ArrayLike | xr.DataArray | Sparse | Qobj
"""A number, the text of an expression, a state, an operator, or a function over a coordinate."""

# A sparse matrix beyond hgc's limit is refused here, before it fills the memory.
_MAX_ROWS = 2048


def encode(array: ArrayLike, dtype: str = "<f8") -> str:
    return base64.b64encode(np.asarray(array, dtype).tobytes()).decode()


def decode(text: str) -> Floats:
    return np.frombuffer(base64.b64decode(text), "<f8").astype(np.float64)


def expression(name: str, value: object) -> str | None:
    """Return a single value as the language writes it, or None for anything else."""
    if isinstance(value, np.ndarray | xr.DataArray) and value.ndim == 0:
        value = _numbers(name, value).item()
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if not isinstance(value, numbers.Complex):
        return None
    z = complex(value)
    if not np.isfinite(z):
        raise refusal(name, f"{value} is not finite")
    return f"({z.real!r}{z.imag:+}i)" if z.imag else repr(z.real)


def definitions(values: Mapping[str, Value] | None) -> list[Message]:
    return [{"name": name, **_definition(name, value)} for name, value in (values or {}).items()]


def _definition(name: str, value: object) -> Message:
    if (text := expression(name, value)) is not None:
        return {"expression": text}
    if isinstance(value, xr.DataArray) and value.ndim == 1 and value.dims[0] in value.coords:
        return {"x": encode(_numbers(name, value[value.dims[0]]).real), "elements": encode(_numbers(name, value), "<c16")}
    shape: tuple[int, ...] = getattr(value, "shape", ())
    if len(shape) == 2 and min(shape) > _MAX_ROWS:
        raise refusal(name, f"the matrix has {shape[0]} rows, and the limit is {_MAX_ROWS}", "keep fewer levels, or use a grid")
    if hasattr(value, "full"):
        if (kind := getattr(value, "type", None)) not in ("ket", "oper", "scalar"):
            raise refusal(name, f"it is a QuTiP object of the type {kind}", "give an operator or a ket")
        value = value.full()
    elif hasattr(value, "toarray"):
        value = value.toarray()
    array = _numbers(name, value)
    if array.ndim not in (1, 2):
        raise refusal(name, f"the array has {array.ndim} dimensions", "give a vector or a matrix")
    column = array.ndim == 1 or array.shape[1] == 1
    return {"rows": 0 if column else len(array), "elements": encode(array, "<c16")}


def is_atomic(unit: str) -> bool:
    return unit in ("", "1", "au", "hartree", "bohr") or unit.startswith("a.u.")


def _numbers(name: str, value: object) -> NDArray[np.complex128]:
    if not is_atomic(unit := str(getattr(value, "units", None) or getattr(value, "unit", ""))):
        raise refusal(name, f"its unit {unit} would be lost", 'give atomic units, or a text such as "50 fs"')
    try:
        array = np.asarray(value)
    except ValueError:
        raise refusal(name, "its rows differ in length") from None
    if array.dtype.kind not in "biufc":
        raise refusal(name, f"a {type(value).__name__} of this kind is no value", "give a number, an array of numbers, or the text of an expression")
    return array.astype(np.complex128)


def unknowns(x: ArrayLike) -> str:
    array = np.asarray(x)
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise refusal("the unknowns", "they must be a vector of real numbers", "begin with problem.guess")
    return encode(array)


def dataset(message: Message) -> xr.Dataset:
    axes = message.get("axes", [])
    coordinates = {axis["name"]: (axis["name"], decode(axis["values"]), _attributes(axis)) for axis in axes}
    shape = [len(values) for _, values, _ in coordinates.values()]
    variables = {}
    for variable in message.get("variables", []):
        real = decode(variable["values"])
        values = real + 1j * decode(variable["imag"]) if "imag" in variable else real
        variables[variable["name"]] = (list(coordinates), values.reshape(shape), _attributes(variable))
    return xr.Dataset(variables, coordinates)


def _attributes(array: Message) -> dict[str, str]:
    """Return the attributes by which xarray labels a plot."""
    return {attribute: array[key] for key, attribute in (("unit", "units"), ("label", "long_name")) if key in array}
