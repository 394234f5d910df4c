"""A WAV file's channels. Unlike scipy's reader, this leaves samples of any width on disk."""

import struct
from pathlib import Path
from typing import IO

from geometry._base.errors import InputError, warn
from scenarios._formats.recordings.channels import Channels, FileChannel, Frames, check_length, numbered
from scenarios._formats.tables.grid import column

MARKS = (b"RIFF", b"RIFX", b"RF64")
_INTEGER, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_WIDTHS = {_INTEGER: (1, 2, 3, 4, 8), _FLOAT: (4, 8)}
_UNKNOWN_SIZES = (0, 0xFFFFFFFF)
"""What a recorder leaves in the header if it is never closed."""


def wav_channels(file: IO[bytes], path: Path) -> Channels:
    order = ">" if file.read(12).startswith(b"RIFX") else "<"
    try:
        chunks, size = _chunks_before_data(file, order)
        kind, channels, rate, _, frame = struct.unpack_from(f"{order}HHIIH", chunks[b"fmt "])
        kind = struct.unpack_from(f"{order}I", chunks[b"fmt "], 24)[0] if kind == _EXTENSIBLE else kind
        size = struct.unpack_from("<Q", chunks[b"ds64"], 8)[0] if b"ds64" in chunks else size
    except (struct.error, KeyError):
        raise InputError(f"{path}: is a damaged WAV file, with no format or no samples.") from None
    if not (channels and rate) or frame / channels not in _WIDTHS.get(kind, ()):
        raise InputError(f"{path}: is compressed or has an unusual format. Save it as PCM or as floating point.")
    start = file.tell()
    there = file.seek(0, 2) - start
    size = there if size in _UNKNOWN_SIZES else size
    check_length(path, size // frame)
    if there < size:
        warn(f"{path.name}: is cut short. It holds {there // frame} of its {size // frame} samples.")
    frames = Frames(file, start, min(size, there) // frame, channels, frame // channels, kind == _FLOAT, order)
    columns = list(map(column, numbered(channels)))
    return Channels(columns, lambda places: [FileChannel(frames, place) for place in places], float(rate))


def _chunks_before_data(file: IO[bytes], order: str) -> tuple[dict[bytes, bytes], int]:
    """The start of each, and the stated size of the data, at which the file is left."""
    chunks: dict[bytes, bytes] = {}
    while True:
        name, size = struct.unpack(f"{order}4sI", file.read(8))
        if name == b"data":
            return chunks, size
        if not name.strip(b"\0"):
            raise struct.error
        after = file.tell() + size + size % 2
        chunks[name] = file.read(min(size, 64))
        file.seek(after)
