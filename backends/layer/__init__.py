"""Algorithms that fill one layer."""
