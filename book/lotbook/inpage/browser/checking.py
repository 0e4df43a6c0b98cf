"""The checker without its child process: the page ends the whole worker when time is up."""

import base64
import lzma
import pickle
import warnings
from collections.abc import Iterator
from dataclasses import asdict
from functools import cache
from typing import Any

from lotbook.checker.comparison import Comparison, summary
from lotbook.checker.derivation import answers
from lotsched.errors import InputError

warnings.simplefilter("ignore")


def replies(formulas: str, id: str, text: str) -> Iterator[dict[str, Any]]:
    """Ever better answers, of which the last stands. `formulas` is the chapter's archive."""
    derivation = pickle.loads(_unpacked(formulas)[id])
    try:
        for rows in answers(derivation, text):
            yield {"rows": [_shown(row) for row in rows], "summary": summary(rows)}
    except InputError as error:
        yield {"refusal": str(error)}
    except MemoryError:
        yield {"refusal": "the formula is too large to be worked out"}
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        yield {"refusal": f"the formula cannot be evaluated: {cause}"}


@cache
def _unpacked(formulas: str) -> dict[str, bytes]:
    return pickle.loads(lzma.decompress(base64.b64decode(formulas)))


def _shown(row: Comparison) -> dict[str, Any]:
    point = ", ".join(f"{name} = {value:.6g}" for name, value in row.point.items())
    return asdict(row) | {"point": point}
