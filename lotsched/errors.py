"""The two ways in which a model declines to answer."""


class InputError(ValueError):
    """The input is invalid or has no solution. The message names the cause."""


class ConvergenceError(RuntimeError):
    """A solver did not reach its tolerance, or its answer failed verification."""
