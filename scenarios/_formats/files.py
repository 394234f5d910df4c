"""Bytes from a user's file or zip archive, within limits, and bytes as text."""

import codecs
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from geometry._base.errors import InputError, warn

FileName = str | os.PathLike[str]
MB = 1_000_000
MAX_MEMBERS = 10_000
ZIP_MARK = b"PK\x03\x04"
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_STRAY = re.compile(r"[\udc80-\udcff]")
_DOUBLE_BYTE = {"cp932": "Shift-JIS", "cp950": "Big5", "gbk": "GBK"}
_JAPANESE = re.compile(r"[\u3000-\u30ff\uff01-\uff5e℃μ°]|[\u4e00-\u9fff]{2}")
_SHIFT_JIS_LEAD = re.compile(rb"[\x81-\x9f]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b]")


def as_path(path: FileName, name: str) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{name}: must be a file's or a folder's name, not {type(path).__name__}.")
    return Path(path)


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    try:
        file = path.open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except (OSError, ValueError) as error:
        raise _unreadable(path, error) from None
    with file:
        yield file


def _unreadable(path: Path, error: Exception) -> InputError:
    if os.path.isdir(path):
        return InputError(f"{path}: is a folder, not a file.")
    return InputError(f"{path}: cannot be read ({getattr(error, 'strerror', error)}).")


def read_bytes(path: Path, limit: int) -> bytes:
    with opened(path) as file:
        try:
            raw = file.read(limit + 1)
        except OSError as error:
            raise _unreadable(path, error) from None
    if len(raw) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit / MB:g} MB for this kind of file.")
    return raw


@contextmanager
def open_zip(raw: bytes, path: Path, limit: int) -> Iterator[zipfile.ZipFile]:
    """The archive, if it unpacks to at most `limit` bytes. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            members = archive.infolist()
            if len(members) > MAX_MEMBERS or sum(member.file_size for member in members) > limit:
                raise InputError(f"{path}: unpacks to more than the limit of {limit / MB:g} MB or {MAX_MEMBERS} files.")
            for member in members:
                if member.flag_bits & 1:
                    raise InputError(f"{path}: is protected by a password. Save it without one.")
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(f"{path}: is packed by an unusual method. Pack it as an ordinary zip file.")
                # Reading in pieces finds a false size, by its checksum, before memory is spent on it.
                with archive.open(member) as stream:
                    while stream.read(MB):
                        pass
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise InputError(f"{path}: is a damaged zip archive ({error}).") from None


def decode(raw: bytes, path: Path, declared: str | None = None) -> str:
    """The text with "\\n" line ends. `declared` is the encoding that the file names for itself."""
    encoding = wide_encoding(raw)
    try:
        text = raw.decode(encoding) if encoding else _decode_narrow(raw, path, declared)
    except UnicodeError:
        raise InputError(f"{path}: is not a text file, or is cut short. Save it as UTF-8 text.") from None
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{path}: is not a text file: line {line} has the control character {control[0]!r}.")
    return re.sub(r"\r{1,2}\n|[\r\x85\u2028\u2029]", "\n", text)


def wide_encoding(raw: bytes) -> str | None:
    """UTF-16 or UTF-32, known by the byte-order mark or by where the zero bytes of ASCII characters fall."""
    for encoding in _WIDE:
        if raw.startswith("\ufeff".encode(encoding)):
            return encoding
    if b"\x00" in raw[:4000].rstrip(b"\x00") or raw[1:2] == b"\x00":
        for encoding in _WIDE:
            start = raw[:4000].decode(encoding, "replace")
            if 2 * sum("\t" <= character <= "~" for character in start) > len(start):
                return encoding
    return None


def _decode_narrow(raw: bytes, path: Path, declared: str | None) -> str:
    for encoding in ("utf-8", declared):
        try:
            return raw.decode(encoding or "utf-8")
        except (UnicodeError, LookupError):
            continue
    # A file that two editors have worked on may hold both encodings, even within a line.
    text = raw.decode("utf-8", "surrogateescape")
    stray = len(_STRAY.findall(text))
    if len(re.findall(r"[^\x00-\x7f]", text)) >= 2 * stray or raw.startswith(codecs.BOM_UTF8):
        guessed = "".join(_STRAY.findall(text)).encode("utf-8", "surrogateescape").decode("cp1252", "replace")
        text = _STRAY.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    elif encoding := _double_byte_encoding(raw):
        name = _DOUBLE_BYTE[encoding]
        warn(f"{path}: is not UTF-8 and is read as {name}. If its names look garbled, save it as UTF-8.")
        return raw.decode(encoding)
    else:
        guessed = text = raw.decode("cp1252", "replace")
    if not _CONTROL.search(text) and re.search(r"[^\x00-\x7f]{3}|[^\x00-\x7f\xa0°µ²·×–“”„‘’ÄÖÜäöüßé]", guessed):
        warn(f"{path}: is not UTF-8 and is read as Windows-1252. If its names look garbled, save it as UTF-8.")
    return text


def _double_byte_encoding(raw: bytes) -> str | None:
    """Shift-JIS where the text looks Japanese, or any of these code pages where it would leave a false backslash.

    Their second bytes include ASCII signs, so that reading them as Windows-1252 does more than garble names.
    """
    for encoding in _DOUBLE_BYTE:
        try:
            text = raw.decode(encoding)
        except UnicodeError:
            continue
        hides_backslash = text.count("\\") < raw.count(b"\\")
        if encoding != "cp932":
            if hides_backslash and re.search(r"[\u4e00-\u9fff]{3}", text):
                return encoding
        elif _SHIFT_JIS_LEAD.search(raw) and (hides_backslash or _JAPANESE.search(text)):
            return encoding
    return None
