"""Smooth layered inversion, independent of the method that supplies the data."""
