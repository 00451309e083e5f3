"""Films the figure through the page's tracker, and scores the engine against the exact truth.

docs/webcam-bench.md describes it.
"""
