"""Gather a table's faults, so that one message can name them all."""

from collections.abc import Iterator
from contextlib import contextmanager

from lotsched.errors import InputError

MOST_NAMED = 10


class Faults(list[str]):
    @contextmanager
    def collect(self) -> Iterator[None]:
        """Keep a refusal for later, and go on."""
        try:
            yield
        except InputError as error:
            self.append(str(error))

    def refuse(self) -> None:
        """Raise, if there is any fault."""
        if not self:
            return
        message = ". Also, ".join(self[:MOST_NAMED])
        if len(self) > MOST_NAMED:
            message += f". There are {len(self) - MOST_NAMED:,} more faults"
        raise InputError(message)
