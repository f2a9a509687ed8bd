"""Sifting over inputs that do not fit in memory: streamed files and Dask frames."""
