"""Find the book's sources, and the claims that its notebooks state, without loading Jupyter."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from lotsched.errors import BookError

PACKAGE = Path(__file__).parents[1]


def sources() -> Path:
    """The checkout that we are in or were installed from, or else the wheel's copy."""
    for folder in (Path.cwd(), *Path.cwd().parents, PACKAGE.parents[1]):
        if all((folder / part).exists() for part in ("_toc.yml", "lotsched", "book/lotbook")):
            return folder
    return PACKAGE / "_sources"


def notebook_paths(root: Path) -> list[Path]:
    return sorted((root / "notebooks").glob("*.ipynb"))


def stated_claims(notebook: Mapping[str, Any], calls: str = "claim") -> dict[str, int]:
    """The claims in a notebook's code, each with the position of its cell."""
    stated = re.compile(rf"""\b(?:{calls})\(\s*["']([^"']+)["']""")
    found: dict[str, int] = {}
    for position, cell in enumerate(notebook["cells"]):
        if cell["cell_type"] == "code":
            source = "".join(cell["source"])  # in a file it is a list of lines
            found |= dict.fromkeys(stated.findall(source), position)
    return found


def homes(root: Path) -> dict[str, Path]:
    """The notebook of each claim, and of each result of ours."""
    found: dict[str, Path] = {}
    for path in notebook_paths(root):
        try:
            ids = stated_claims(json.loads(path.read_bytes()), "claim|result")
        except (ValueError, KeyError, TypeError) as error:
            raise BookError(f"notebooks/{path.name} cannot be read: {error}") from None
        found |= dict.fromkeys(ids, path)
    return found


def nearest(word: str, ids: Iterable[str]) -> str:
    """The end of a message about an unknown id."""
    close = difflib.get_close_matches(word, sorted(ids))
    return f"; did you mean {' or '.join(close)}?" if close else ""
