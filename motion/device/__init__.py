"""Runs the live coach in a browser, under Pyodide, which has NumPy but no Numba or SciPy."""
