"""The commits that count as released, oldest first. Each promise is tested against them all."""

RELEASES = ["8ebd2e8", "d8e64f6"]
