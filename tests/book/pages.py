"""The book's pages, in order."""

import re
from pathlib import Path

TOC = (Path(__file__).parents[2] / "_toc.yml").read_text("utf-8")
PAGES = re.findall(r"(?:root|file): (\S+)", TOC)
