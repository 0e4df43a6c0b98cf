"""The ledger of claims."""

# Gravest first.
VERDICTS = ("corrected", "conditional", "unverifiable", "confirmed")
IMPACTS = ("decision", "number", "misprint")
PERTURB_VARIABLE = "LOTSCHED_PERTURB"
