"""Rectangles, blocks, and the places where a box may start."""
