"""What serves only a chapter's checks: test domains, experiments, sliders and our own figures.

No step of a derivation lives here. Those stand in the notebooks' open cells.
"""
