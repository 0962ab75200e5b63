"""The PyMC engine. Only this package imports PyMC and ArviZ, and `outcome` imports neither."""
