"""Whether the ground is 1D, 2D or 3D, and along which strike."""
