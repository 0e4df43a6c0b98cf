"""Run by compile.mjs within Pyodide: puts bytecode in place of the modules that the page uses.

The others stay as source, which is smaller, and are compiled if a reader's cell imports them.
"""

import gc
import importlib
import importlib.util
import marshal
import sys
import zipfile
from typing import Any

SITE = "/libraries"
IN_USE = """base64 dataclasses difflib dis json pickle pkgutil random statistics textwrap traceback
    unicodedata lark markdown_it mdit_py_plugins.dollarmath sympy sympy.codegen.ast
    sympy.assumptions.wrapper sympy.integrals.heurisch sympy.integrals.manualintegrate
    sympy.integrals.risch sympy.physics.units sympy.sets.handlers.intersection
    sympy.sets.handlers.issubset sympy.sets.setexpr sympy.stats sympy.tensor.tensor"""


def rewrite(archive: str, modules: dict[str, Any]) -> None:
    """`modules` are those to compile, by their paths in the archive."""
    with zipfile.ZipFile(archive) as old:
        files = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(archive, "w") as new:
        for name, content in files.items():
            if spec := modules.get(name):
                code = marshal.dumps(spec.loader.get_code(spec.name))
                header = importlib.util.MAGIC_NUMBER + bytes(12)  # no source to compare with
                new.writestr(zipfile.ZipInfo(f"{name}c"), header + code)
            else:
                new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def main() -> None:
    gc.disable()
    sys.dont_write_bytecode = False  # so that each module is compiled only once
    with zipfile.ZipFile("libraries.zip") as libraries:
        libraries.extractall(SITE)
    sys.path.append(SITE)
    for name in IN_USE.split():
        importlib.import_module(name)
    specs = [x for module in sys.modules.values() if (x := getattr(module, "__spec__", None))]
    standard = next(path for path in sys.path if path.endswith(".zip"))
    for archive, place in (("python_stdlib.zip", standard), ("libraries.zip", SITE)):
        rewrite(archive, {str(x.origin).removeprefix(f"{place}/"): x for x in specs})


if __name__ == "__main__":
    main()
