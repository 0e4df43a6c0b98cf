"""Find the book's sources, and the claims that its notebooks state, without loading Jupyter."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from lotsched.errors import BookError

PACKAGE = Path(__file__).parents[1]


def sources() -> Path:
    """The checkout that we are in or were installed from, or else the wheel's copy."""
    for folder in (Path.cwd(), *Path.cwd().parents, PACKAGE.parents[1]):
        if all((folder / part).exists() for part in ("_toc.yml", "lotsched", "book/lotbook")):
            return folder
    return PACKAGE / "_sources"


def listed_pages(root: Path) -> list[str]:
    """The pages in `_toc.yml`, without their suffixes. A reader's other files do not count."""

    def files(part: Any) -> Iterator[str]:
        if isinstance(part, dict):
            yield from (str(part[key]) for key in ("root", "file") if key in part)
            part = list(part.values())
        for inner in part if isinstance(part, list) else ():
            yield from files(inner)

    try:
        contents = yaml.safe_load((root / "_toc.yml").read_bytes())
    except yaml.YAMLError as error:
        raise BookError(f"_toc.yml cannot be read: {error}") from None
    return [re.sub(r"\.(ipynb|md)$", "", name) for name in files(contents)]


def notebook_paths(root: Path) -> list[Path]:
    names = [name for name in listed_pages(root) if name.startswith("notebooks/")]
    for name in names:
        if not (root / f"{name}.ipynb").is_file():
            raise BookError(f"_toc.yml lists {name}.ipynb, which does not exist")
    return sorted(root / f"{name}.ipynb" for name in names)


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
