"""Users' names in a plot: short enough, and in a font that has their characters."""

import os
import warnings
from collections.abc import Sequence

from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes

LONGEST_LABEL = 24


def fonts_for(text: str) -> tuple[list[str], set[str]]:
    """The font families that the text needs, the usual one first, and what none of them has."""
    families, lacking = list(rcParams["font.family"]), {c for c in text if c.isprintable()}
    usual = font_manager.findfont(font_manager.FontProperties())
    lacking -= set(map(chr, font_manager.get_font(usual).get_charmap()))
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        # The Last Resort font has a box for every character.
        regular = font.weight == 400 and font.style == "normal" and "Last Resort" not in font.name
        if lacking and regular and os.path.exists(font.fname):
            face = font_manager.get_font(font.fname)
            if face.scalable and (found := {c for c in lacking if face.get_char_index(ord(c))}):
                families.append(font.name)
                lacking -= found
    return families, lacking


def label_times(ax: Axes, quantity: str, unit: str | None) -> None:
    """Label an x axis of times, with the table's time unit if it has one that can be drawn."""
    fonts, lacking = fonts_for(unit or "")
    if unit and not lacking:
        label = f"{quantity} ({unit.removesuffix('s')}s)"
        ax.set_xlabel(label, family=fonts, parse_math=False, usetex=False)
    else:
        ax.set_xlabel(quantity)


def product_labels(names: Sequence[str], lacking: set[str]) -> list[str]:
    """The names, shortened. One with a character that no font has gives way to its number."""
    if lacking:
        warnings.warn(
            f"no installed font has {min(lacking)!r}, so the plot numbers such products by their "
            "place in the table; install a font for that script, such as one of the Noto family",
            stacklevel=3,
        )
    labels = []
    for place, name in enumerate(names, 1):
        if lacking & set(name):
            labels.append(f"no. {place}")
        elif len(name) > LONGEST_LABEL:
            labels.append(name[: LONGEST_LABEL - 1] + "…")
        else:
            labels.append(name)
    return labels
