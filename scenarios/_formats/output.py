"""Write files so that none is ever left half written, and old and new ones are never mixed.

`tempfile` is not used. On Windows, before Python 3.13, it tries an unwritable folder all but for ever, and what is
moved out of its private folders keeps rights for the owner alone.
"""

import itertools
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from geometry._base.errors import InputError, warn

Content = bytes | Callable[[BinaryIO], None]
"""A large file is best given as what writes it, so that it is never held in memory."""
_STAGING = ".writing-"
_ABANDONED_AFTER = 24 * 3600
"""In s. A staging folder that has not changed for so long was left by a process that was killed."""


@contextmanager
def staging_folder(folder: Path) -> Iterator[Path]:
    """A new folder inside this one, with the same rights, that is gone when the block ends."""
    staging = folder / f"{_STAGING}{secrets.token_hex(6)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging.mkdir()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"--out {folder}: this folder cannot be written ({reason}).") from None
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def prepare_folder(folder: Path) -> None:
    """Make the folder, and find out now if it cannot be written."""
    with staging_folder(folder):
        for staging in folder.glob(f"{_STAGING}*"):
            with suppress(OSError):
                if time.time() - staging.stat().st_mtime > _ABANDONED_AFTER:
                    shutil.rmtree(staging)


def write_whole(path: Path, content: Content) -> None:
    with open(path, "wb") as file:
        if isinstance(content, bytes):
            file.write(content)
        else:
            content(file)
        file.flush()
        os.fsync(file.fileno())


def write_files(folder: Path, files: Mapping[str, Content], last: Callable[[], Mapping[str, Content]] = dict) -> Path:
    """All files are written in full, and only then moved into their places. Returns the folder that has them.

    The `last` ones are asked for once the others are written, so they can be made meanwhile.
    """
    with staging_folder(folder) as staging:
        names = []
        for group in (lambda: files, last):
            for name, content in group().items():
                write_whole(staging / name, content)
                names.append(name)
        return move_into_place(staging, folder, names)


def move_into_place(staging: Path, folder: Path, names: Sequence[str]) -> Path:
    """All of the files or none. If another program holds an old one, the new ones go to a folder of their own."""
    if blocked := [name for name in names if (folder / name).is_dir()]:
        raise InputError(f"{folder / blocked[0]}: is a folder, so the file cannot be written.")
    held = next((name for name in names if _is_held(folder / name)), None) or _replace_all(staging, folder, names)
    if not held:
        return folder
    spare = next(path for number in itertools.count(1) if not (path := folder / f"new-{number}").exists())
    spare.mkdir()
    for name in names:
        shutil.move(staging / name, spare / name)
    warn(
        f"{folder / held} is open in another program, such as Excel, or is read-only. "
        f"The earlier files stay as they were, and the new ones are in {spare}."
    )
    return spare


def _is_held(path: Path) -> bool:
    try:
        open(path, "r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def _replace_all(staging: Path, folder: Path, names: Sequence[str]) -> str | None:
    """If a file cannot be replaced, undo the others and return its name."""
    earlier, placed = staging / ".earlier", list[str]()
    earlier.mkdir()
    try:
        for name in names:
            if name != names[-1] and (folder / name).exists():
                _second_name(folder / name, earlier / name)
            os.replace(staging / name, folder / name)
            placed.append(name)
    except BaseException as error:
        for name in placed:
            os.replace(folder / name, staging / name)
            if (earlier / name).exists():
                os.replace(earlier / name, folder / name)
        if isinstance(error, PermissionError):
            return names[len(placed)]
        raise
    return None


def _second_name(path: Path, other: Path) -> None:
    try:
        os.link(path, other)
    except OSError:  # Memory sticks and some network drives have no links.
        shutil.copy2(path, other)


def remove_stale(path: Path, unchanged: bool) -> None:
    """Remove a file of an earlier result, unless the user has edited it since."""
    if unchanged:
        with suppress(OSError):
            path.unlink()
    if path.exists():
        warn(f"{path} belongs to an earlier result. It stays, since it has been edited or is open in another program.")
