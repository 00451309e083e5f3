"""Runs NumPy code that treats each frame by itself as one compiled loop.

A live batch has three frames, so the hundreds of NumPy calls in the geometry cost a hundred times
their arithmetic. Such a function is called once on symbols, which note each scalar operation, and
the notes are then replayed on real frames. The geometry is thus written once, as plain NumPy.
"""
