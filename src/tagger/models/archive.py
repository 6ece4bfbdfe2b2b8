"""The model file: a zip of .npy arrays and a JSON manifest.

Nothing in a file is trusted. The zip's checksums catch damage, and every array is asked for
together with the type, length and range that it must have.
"""

import io
import json
import math
import re
import zipfile
from collections.abc import Mapping
from typing import IO, Any

import numpy as np

from tagger import limits
from tagger.arrays import Array, Positions, offsets_of
from tagger.errors import TaggerError
from tagger.sparse import Sparse
from tagger.strings import Spans

FORMAT = "tagger-model"
VERSION = 1
MANIFEST = "manifest.json"

_HEADER = rb"\{'descr': '([<|][iuf][1248])', 'fortran_order': False, 'shape': \((\d+),\), \} *\n"


class DamagedModel(ValueError):
    """The file's contents cannot be those of a model."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise DamagedModel(fault)


def write_archive(file: IO[bytes], manifest: dict[str, Any], arrays: Mapping[str, Any]) -> None:
    """`arrays` nests mappings, named tuples and Spans; the names on the way make each member's."""
    flat = _flattened(arrays, "")
    if sum(array.nbytes for array in flat.values()) > limits.MODEL_BYTES:
        raise TaggerError("the model is over the limit of 4 GiB. Use less text, or --cutoff.")
    text = json.dumps({"format": FORMAT, "version": VERSION, **manifest}, indent=1)
    # Members are not compressed, so that loading is quick, nor dated, so that bytes repeat.
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(MANIFEST), text)
        for name, array in flat.items():
            member = io.BytesIO()
            np.save(member, array, allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), member.getbuffer())


def _flattened(value: Any, name: str) -> dict[str, Array]:
    if isinstance(value, np.ndarray):
        return {name: _narrowed(value)}
    if isinstance(value, Spans):
        value = {"text": np.frombuffer(value.data, np.uint8), "lengths": value.lengths()}
    parts = dict(value) if isinstance(value, Mapping) else value._asdict()
    if "offsets" in parts:
        parts["lengths"] = np.diff(parts.pop("offsets"))
    flat: dict[str, Array] = {}
    for key, part in parts.items():
        flat |= _flattened(part, f"{name}/{key}" if name else key)
    return flat


def _narrowed(array: Array) -> Array:
    """The same values in the smallest type that holds them."""
    if not len(array):
        return array
    types: tuple[Any, ...] = (np.uint8, np.uint16, np.uint32)
    if array.dtype.kind == "f":
        types = (np.uint8, np.uint16, np.float16, np.float32)
    with np.errstate(all="ignore"):
        for narrow in types:
            if (array[:64].astype(narrow) == array[:64]).all():
                narrowed = array.astype(narrow)
                if (narrowed == array).all():
                    return narrowed
    return array


class Archive:
    """An open model file."""

    def __init__(self, file: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(file)
        members = self._zip.infolist()
        if sum(member.file_size for member in members) > limits.MODEL_BYTES:
            raise DamagedModel("it unpacks to more than the limit of 4 GiB")
        methods = {member.compress_type for member in members}
        require(methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}, "it is oddly compressed")
        self.manifest = json.loads(self._read(MANIFEST))
        require(isinstance(self.manifest, dict), "its manifest is not an object")
        require(self.manifest.get("format") == FORMAT, "its manifest is not a tagger model's")

    def _read(self, name: str) -> bytes:
        require(name in self._zip.NameToInfo, f"it has no {name}")
        with self._zip.open(name) as member:
            return member.read(self._zip.getinfo(name).file_size + 1)

    def array(
        self,
        name: str,
        dtype: Any,
        length: int | None = None,
        within: tuple[float, float] | None = None,
    ) -> Array:
        """A one-dimensional array with least <= value <= most, where `within` gives those."""
        data = self._read(f"{name}.npy")
        start = 10 + int.from_bytes(data[8:10], "little")
        header = re.fullmatch(_HEADER, data[10:start])
        if header is None or not data.startswith(b"\x93NUMPY\x01\x00"):
            raise DamagedModel(f"{name} is not a flat array of numbers")
        stored = np.frombuffer(data, header[1].decode(), offset=start)
        require(len(stored) == int(header[2]), f"{name} is cut short")
        require(length in (None, len(stored)), f"{name} has the wrong length")
        require(stored.dtype.kind != "f" or np.dtype(dtype).kind == "f", f"{name} is not whole")
        with np.errstate(all="ignore"):
            array = stored.astype(dtype)
        if within is not None and len(array):
            checked = array if stored.dtype.kind == "f" else stored
            inside = within[0] <= float(checked.min()) and float(checked.max()) <= within[1]
            require(inside, f"{name} is out of range")
        return array

    def offsets(self, name: str, rows: int | None, cells: int) -> Positions:
        lengths = self.array(f"{name}/lengths", np.int64, rows, (0, min(cells, 2**31)))
        offsets = offsets_of(lengths)
        require(offsets[-1] == cells < 2**31, f"the rows of {name} do not add up")
        return offsets

    def sparse(
        self,
        name: str,
        shape: tuple[int | None, int],
        dtype: Any,
        within: tuple[float, float] = (0, 1),
    ) -> Sparse:
        columns = self.array(f"{name}/columns", np.int32, None, (0, shape[1] - 1))
        offsets = self.offsets(name, shape[0], len(columns))
        rising = np.ones(len(columns) + 1, np.bool_)
        np.greater(columns[1:], columns[:-1], out=rising[1:-1])
        rising[offsets] = True
        require(rising.all(), f"the columns of {name} are out of order")
        return Sparse(offsets, columns, self.array(f"{name}/values", dtype, len(columns), within))

    def strings(self, name: str) -> Spans:
        text = self.array(f"{name}/text", np.uint8)
        offsets = self.offsets(name, None, len(text))
        inside_character = text[offsets[offsets < len(text)]] & 0xC0 == 0x80
        require(not inside_character.any(), f"{name} splits a character")
        data = text.tobytes()
        data.decode()
        return Spans.packed(data, offsets)


def number(settings: Mapping[str, Any], name: str, least: float, most: float) -> float:
    """A number from the manifest."""
    value = settings.get(name)
    if not isinstance(value, int | float) or not (least <= value <= most and math.isfinite(value)):
        raise DamagedModel(f"its {name} is missing or out of range")
    return value
