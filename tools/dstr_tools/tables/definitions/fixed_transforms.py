"""Fixed mode's transforms as weights, measured from the reference's response to impulses."""

import numpy as np

from dstr_reference.arrays import FloatArray
from dstr_reference.fixed.settings import BLOCKS, TRANSFORMS
from dstr_reference.fixed.transforms import analyse, synthesise
from dstr_tools.tables import Group, Table

# Which tile, of how many, stands for a line's inner tiles, its first, its last and its only one.
PLACES = ((1, 3), (0, 3), (2, 3), (0, 1))
VARIANTS = {"dstr": 2, "lot": 4}  # how many of those places have weights of their own


def forward_weights(transform: str, block: int, tile: int, tiles: int) -> FloatArray:
    """A row for each coefficient, and a column for each sample of the tile's window."""
    overlap = block if transform == "lot" else 1
    response = analyse(np.eye(tiles * block), transform, block)[:, tile].T
    padded = np.pad(response, ((0, 0), ((overlap + 1) // 2, block)))
    return padded[:, tile * block :][:, : (block + overlap) | 1]


def inverse_weights(transform: str, block: int, tile: int, tiles: int) -> FloatArray:
    """A row for each sample; columns for the tile before's first coefficients, then for its own."""
    overlap = block if transform == "lot" else 1
    if tile == tiles - 1:
        tile += 1  # a LOT's samples lag by half a block, so they end one tile late
    response = synthesise(np.eye(tiles * block).reshape(-1, tiles, block), transform).T
    padded = np.pad(response, ((overlap // 2, block), (block, block)))
    before, own = np.split(padded[tile * block :, tile * block :][:block, : 2 * block], 2, axis=1)
    return np.pad(np.hstack([before[:, :overlap], own]), ((0, 0), (0, 1 - overlap % 2)))


def compute() -> list[Group]:
    return [Group(f"fixed_{transform}", _tables(transform)) for transform in TRANSFORMS]


def _keeping_sums(weights: FloatArray) -> FloatArray:
    """Round, and let the corner's weight mend each row's sum: a flat tile has no sines at all."""
    rounded = np.rint(weights)
    rounded[..., -1] += np.rint(weights.sum(axis=-1)) - rounded.sum(axis=-1)
    return np.asarray(rounded)


def _tables(transform: str) -> list[Table]:
    tables = []
    for name, weights, q in ("FORWARD", forward_weights, 14), ("INVERSE", inverse_weights, 11):
        for block in BLOCKS:
            places = PLACES[: VARIANTS.get(transform, 1)]
            values = np.array([weights(transform, block, *place) for place in places])
            values = values * 2**q
            if name == "FORWARD" and transform == "dstr":
                values = _keeping_sums(values)
            meaning = f"Weights in Q{q}, plus 32768: {'×'.join(map(str, values.shape))}."
            tables.append(Table(f"{name}_{block}", "uint16", values + 2**15, meaning))
    return tables
