"""Puts stand-ins for Numba, SciPy and `vqf` in place, before the engine imports them."""

import sys
import warnings
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from motion.arrays import Floats, Ints
from motion.device import loops, scipy_parts

Function = Callable[..., Any]


def install(run_in_place: Function, ops: str) -> None:
    """`run_in_place` is the register machine in JavaScript, and `ops` are those that it knows."""

    def run(
        steps: Ints, constants: Floats, registers: int, given: Floats, frames: int, width: int
    ) -> Floats:
        found = np.empty(frames * width)
        arrays = (steps, constants, given, found)
        places = [n for one in arrays for n in (one.__array_interface__["data"][0], one.size)]
        run_in_place(registers, frames, *places)
        return found

    quicker = loops.VECTORISED | {"motion.compiler.machine.run": run}

    def njit(**options: object) -> Callable[[Function], Function]:
        return lambda loop: quicker.get(f"{loop.__module__}.{loop.__name__}", loop)

    # Compiled loops meet NaN and divide by zero without a word, and so must these.
    warnings.simplefilter("ignore", RuntimeWarning)
    _provide("numba", njit=njit)
    _provide("scipy.interpolate", PchipInterpolator=scipy_parts.PchipInterpolator)
    _provide("scipy.spatial.transform", Rotation=scipy_parts.Rotation)
    _provide("scipy.special", softmax=scipy_parts.softmax)

    import vqf
    from vqf.pyvqf import PyVQF

    from motion.compiler.machine import Op

    # Only files are fused offline.
    vars(vqf).update(VQF=PyVQF, offlineVQF=None)
    if ops.split() != [op.name for op in Op]:
        raise RuntimeError("The worker's register machine has other operations than the engine's.")


def _provide(name: str, **members: object) -> None:
    vars(sys.modules.setdefault(name, ModuleType(name))).update(members)
    if parent := name.rpartition(".")[0]:
        _provide(parent)
