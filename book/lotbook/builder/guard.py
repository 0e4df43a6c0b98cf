"""A Sphinx extension that stops a plain `jupyter-book build .`, whose pages would be empty."""

from pathlib import Path
from typing import Any


def setup(app: Any) -> dict[str, bool]:
    if not (Path(app.srcdir) / "claims.json").exists():
        raise SystemExit(
            "The notebooks must be executed first. Run `make book` or `lotsched book`."
        )
    return {"parallel_read_safe": True}
