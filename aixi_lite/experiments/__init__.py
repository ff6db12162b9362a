"""Measuring agents: the exact solver, the protocol, its runner and its results."""
