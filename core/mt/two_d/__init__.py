"""2D modelling and inversion. x is along strike, y across it, and depth is below the ground."""
