"""The best sequences that a search has seen, by cost and by length."""

import math

from lotsched.scheduling.sequences import canonical

Candidate = tuple[float, list[int]]  # a cost, and the sequence that has it

TIE = 1e-7  # costs that differ by a smaller share count as equal
EXTRA_COSTS = (0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, math.inf)


class Shortlist:
    """The cheapest sequence for each set of run counts."""

    def __init__(self) -> None:
        self.by_counts: dict[bytes, Candidate] = {}
        self.least = math.inf

    def add(self, cost: float, sequence: list[int]) -> None:
        sequence = canonical(sequence)
        counts = bytes(sorted(sequence))
        if counts not in self.by_counts or cost < self.by_counts[counts][0] * (1 - TIE / 10):
            self.by_counts[counts] = cost, sequence
            self.least = min(self.least, cost)

    def limit(self, runs: int) -> float:
        """What a cycle of so many runs must undercut to be of any use."""
        costs = [cost for cost, sequence in self.by_counts.values() if len(sequence) <= runs]
        return (1 - TIE) * min(costs)

    @property
    def best(self) -> list[int]:
        _, sequence = self.ranked()[0]
        return sequence

    def ranked(self) -> list[Candidate]:
        """The cheapest first and, of equally cheap ones, the shortest."""

        def rank(candidate: Candidate) -> tuple[int, int, list[int]]:
            cost, sequence = candidate
            return int(math.log(cost / self.least) / TIE), len(sequence), sequence

        return sorted(self.by_counts.values(), key=rank)

    def choices(self) -> list[Candidate]:
        """The best cycle, then a few ever shorter and dearer ones.

        If there are many, they are the shortest within each of the `EXTRA_COSTS`.
        """
        best, *others = self.ranked()
        front = [best]
        for cost, sequence in others:
            if len(sequence) < len(front[-1][1]):
                front.append((cost, sequence))
        if len(front) <= len(EXTRA_COSTS):
            return front
        chosen = [best]
        for extra in EXTRA_COSTS:
            within = [candidate for candidate in front if candidate[0] <= best[0] * (1 + extra)]
            if within[-1] not in chosen:
                chosen.append(within[-1])
        return chosen
