"""Warnings for input that is valid, but looks as though it was meant another way."""
