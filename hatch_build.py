"""Puts the book's sources into the wheel, so that an installed copy can build and check it."""

from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BookSources(BuildHookInterface):
    def initialize(self, version, build_data):
        if version == "editable":
            return
        root = Path(self.root)
        pages = [path for path in (root / "book").iterdir() if path.name != "lotbook"]
        listed = (root / "_toc.yml").read_text("utf-8").split()  # and none of a reader's own
        notebooks = [x for x in root.glob("notebooks/*.ipynb") if f"notebooks/{x.stem}" in listed]
        for path in (root / "_config.yml", root / "_toc.yml", *pages, *notebooks):
            place = f"lotbook/_sources/{path.relative_to(root).as_posix()}"
            build_data["force_include"][str(path)] = place
