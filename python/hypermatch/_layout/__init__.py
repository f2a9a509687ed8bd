"""Finds what is where in the rows of a sheet: title, header, labels, totals and notes."""
