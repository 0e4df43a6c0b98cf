"""Writing a file so that a failure leaves the old one whole."""

import os
from pathlib import Path

from lotsched.errors import InputError


def refuse_a_file_in_the_way(folder: Path) -> None:
    """The system's own error would name the path that was wanted, and not the obstacle."""
    for place in (folder, *folder.parents):
        if os.path.lexists(place) and not place.is_dir():
            raise InputError(f"{place} is not a folder; move it, or choose another --out")


def write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
