"""Finds room for labels, one after another, each where it hides least."""

import numpy as np

from network.grid import FloatArray

LETTER_WIDTH = 6.6
_TURNS = np.radians([90, 270, 0, 180, 45, 135, 315, 225, 68, 112, 292, 248, 22, 158, 338, 202])
_DIRECTIONS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])


class Room:
    def __init__(self, size: tuple[int, int], buses: FloatArray, ink: FloatArray) -> None:
        """`ink` holds points along the lines."""
        self._size, self._buses, self._ink = np.array(size), buses, ink
        self._centres, self._halves = buses, np.full(buses.shape, 8.0)

    def beside(self, bus: FloatArray, half: FloatArray) -> FloatArray:
        """The centre of a bus's label, which had better be nearer to it than to any other bus."""
        to_edge = (half / np.maximum(np.abs(_DIRECTIONS), 1e-9)).min(axis=1)
        centres = np.vstack([bus + _DIRECTIONS * (to_edge + gap)[:, None] for gap in (12, 19, 28)])
        gaps = np.linalg.norm((np.abs(centres[:, None] - self._buses) - half).clip(min=0), axis=2)
        own = np.linalg.norm((np.abs(centres - bus) - half).clip(min=0), axis=1)
        return self.best(centres, half, np.arange(len(centres)) * 0.08 + 6 * (gaps.min(axis=1) < own - 1))

    def best(self, centres: FloatArray, half: FloatArray, dislike: FloatArray) -> FloatArray:
        """Takes the best of these places for a box of this half width and half height."""
        overlap = (self._halves + half + 2 - np.abs(centres[:, None] - self._centres)).clip(min=0).prod(axis=2)
        near = self._ink[((self._ink > centres.min(axis=0) - half) & (self._ink < centres.max(axis=0) + half)).all(1)]
        inked = (np.abs(centres[:, None] - near) < half + 2).all(axis=2).sum(axis=1)
        outside = ((centres < half) | (centres > self._size - half)).any(axis=1)
        centre: FloatArray = centres[(dislike + inked + overlap.sum(axis=1) / 4 + 1000 * outside).argmin()]
        self._centres, self._halves = np.vstack([self._centres, centre]), np.vstack([self._halves, half])
        return centre
