"""Galvanic distortion of a 2D regional response."""
