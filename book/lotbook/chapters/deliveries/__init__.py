"""For section 4.2, on the times for which raw parts are requested."""

from lotbook.chapters.deliveries import experiments, pictures
from lotbook.chapters.deliveries.benches import OneLot, TwoLots, Upstream
from lotbook.chapters.deliveries.normal import NormalNetworks, compiled
from lotbook.chapters.deliveries.uniform import UniformNetwork

__all__ = [
    "NormalNetworks",
    "OneLot",
    "TwoLots",
    "UniformNetwork",
    "Upstream",
    "compiled",
    "experiments",
    "pictures",
]
