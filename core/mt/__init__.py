"""Magnetotellurics. Time factor exp(+iωt); x north, y east, z down; angles clockwise; Z in mV/km/nT."""
