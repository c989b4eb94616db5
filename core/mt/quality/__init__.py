"""Field QC: what is wrong with which station, and the likely cause."""
