"""The live figures: each slider is moved by keyboard, and the numbers compared with the package."""

import runpy
from pathlib import Path

import pytest

FIGURES = ["cycle", "idle", "exchange", "states", "plan", "assembly"]
READ = """figure => [
    Object.fromEntries([...figure.querySelectorAll("input, select")].map(x => [x.name, +x.value])),
    Object.fromEntries([...figure.querySelectorAll("output")].map(x => [x.name, x.textContent])),
    [...figure.querySelectorAll("path, circle")].map(x => x.outerHTML).join(""),
]"""


def read(figure, package):
    """The numbers on show, once they are seen to be the package's, and the drawing."""
    values, shown, drawing = figure.evaluate(READ)
    expected = package(values)
    assert expected and "NaN" not in drawing
    for label, right in expected.items():
        if shown[label] in ("yes", "no"):
            assert (shown[label] == "yes") == right, (label, values)
        else:
            number = float(shown[label].replace("−", "-"))
            assert number == pytest.approx(right, rel=1e-3, abs=1e-5), (label, values)
    return shown, drawing


def test_every_control_moves_the_figure_to_the_packages_numbers(book, page):
    page.goto((book / "book" / "tour.html").as_uri())
    assert page.locator(".live").count() == len(FIGURES)
    for name in FIGURES:
        package = runpy.run_path(str(Path(__file__).parent / "live" / f"{name}.py"))["numbers"]
        figure = page.locator(f"#live-{name}")
        for control in figure.locator("input, select").all():
            start, options = control.input_value(), control.locator("option").count()
            seen = [read(figure, package)]
            for key in ["Home", *["ArrowDown"] * (options - 1)] if options else ["Home", "End"]:
                control.press(key)
                seen.append(read(figure, package))
            assert any(numbers != seen[0][0] for numbers, _ in seen), control.get_attribute("name")
            control.select_option(start) if options else control.fill(start)
        assert any(drawing != seen[0][1] for _, drawing in seen)
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


def test_the_figures_follow_the_dark_theme(book, page):
    colours = {}
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        page.goto((book / "book" / "tour.html").as_uri())
        fill = page.locator(".live text").first.evaluate("x => getComputedStyle(x).fill")
        colours[scheme] = int(fill.removeprefix("rgb(").split(",")[0])
    assert colours["light"] < 80 and colours["dark"] > 170
