"""Closed forms from the literature. They never stand in for the solver."""
