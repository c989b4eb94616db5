"""Layered models of one MT response: smooth, by the Bostick transform, in a few layers, and together with TEM."""
