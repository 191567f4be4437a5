"""Projection turned round: the fertility or migration that gives a stated outcome (Song and Li, 1980)."""
