"""Simulators. They share no formula with the models that they check."""
