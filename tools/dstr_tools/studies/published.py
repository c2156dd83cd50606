"""The papers' figures, and how to know their pictures."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

from dstr.images.pixels import Pixels

Figures = dict[tuple[Any, ...], float]

# SHA-256 of the grey pixels. The figures do not hold for the other scans of these pictures.
_DIGESTS = {"32996064ffee934e": "lena", "a09849f1d7df7593": "peppers"}


def recognise(pixels: Pixels) -> str:
    """The picture's name in the papers, or "" for any other."""
    digest = hashlib.sha256(pixels.tobytes()).hexdigest()[:16]
    return _DIGESTS.get(digest, "") if pixels.shape == (512, 512) else ""


def _table(columns: Sequence[Any], rows: Mapping[str, Sequence[float]]) -> Figures:
    """Each figure, by the words of its row's name and then its column."""
    return {
        (*name.split(), column): figure
        for name, row in rows.items()
        for column, figure in zip(columns, row, strict=True)
    }


# Thesis, table 5.1: PSNR with one class, by bits a pixel.
CODING = _table(
    (1, 2, 4),
    {
        "lena dct uniform": (31.52, 34.65, 41.93),
        "lena dct laplace": (32.54, 36.41, 42.85),
        "lena dct gauss": (31.20, 33.63, 39.30),
        "lena lot uniform": (31.85, 34.71, 41.41),
        "lena lot laplace": (32.93, 36.46, 42.10),
        "lena lot gauss": (31.62, 34.19, 39.30),
        "lena dstr uniform": (31.17, 33.87, 40.65),
        "lena dstr laplace": (32.23, 36.28, 43.94),
        "lena dstr gauss": (31.09, 34.28, 39.66),
    },
)

# Thesis, tables 5.2 and 5.6: PSNR with four energy classes and the Laplace quantizer.
ENERGY_CLASSES = _table(
    (0.5, 1, 2),
    {
        "lena dct": (33.79, 36.77, 40.42),
        "lena lot": (33.87, 36.67, 39.97),
        "lena dstr": (33.10, 36.62, 40.01),
        "peppers dct": (32.76, 35.53, 39.12),
        "peppers lot": (32.54, 34.63, 38.75),
        "peppers dstr": (32.54, 34.47, 37.84),
    },
)

# Segmentation paper, figure 10: SNR of the DCT with the uniform quantizer.
SEGMENTATION_SNR = _table(
    (0.5, 1, 2, 3, 4, 5),
    {
        "lena none": (23.18, 26.04, 28.99, 32.26, 36.27, 41.47),
        "lena segmentation": (26.31, 29.32, 32.56, 37.43, 42.56, 47.86),
    },
)

# Thesis, tables 3.1 and 3.4: SNR of the doubled test signals.
SIGNALS = _table(("dstr", "dct-fft", "dct-i"), {"sines": (64.22, 45.80, 32.39)}) | _table(
    ("dstr", "dctd", "dct-fft", "dct-i"),
    {"rings-128": (49.27, 45.41, 34.90, 34.33), "rings-256": (58.66, 52.74, 40.85, 40.71)},
)

# Thesis, table 3.7: PSNR after halving and doubling, by block.
INTERPOLATION = _table(
    (4, 8, 16, 32, 64),
    {
        "lena dstr": (34.91, 35.35, 35.57, 35.67, 35.71),
        "lena dctd": (35.10, 35.45, 35.62, 35.70, 35.73),
        "lena dct-fft": (33.07, 34.27, 34.99, 35.35, 35.57),
        "lena dct-i": (33.17, 33.08, 33.03, 33.01, 32.99),
    },
)

# Thesis, tables 5.7 and 5.8: PSNR of DSTr in fixed mode.
DECIMATION = _table((0.25, 0.5), {"lena full": (30.10, 32.73), "lena half": (30.51, 33.58)})

# Subband paper, table 5.1: compaction gain, by levels.
COMPACTION = _table(
    (1, 2, 3, 4),
    {
        "lena 5/3 circular": (7.1156, 9.0900, 9.3650, 9.4044),
        "lena 5/3 symmetric": (7.5597, 9.7102, 10.004, 10.0523),
        "lena 9/7 circular": (6.2149, 8.2846, 8.6876, 8.7498),
        "lena 9/7 symmetric": (6.7299, 9.0546, 9.4953, 9.5714),
        "lena med2": (7.3173, 9.4003, 9.6682, 9.6907),
        "lena med4": (4.4292, 5.4133, 5.5479, 5.5693),
        "lena med6": (4.9973, 6.2471, 6.4223, 6.4359),
    },
)

# Subband paper: PSNR at the entropy of the indices.
SUBBAND: Figures = {("lena", "5/3", 0.42): 34.18, ("lena", "med2", 0.56): 34.14}

# Not from the papers: PSNR with the Laplace quantizer, by classes and rule, from a float model
# written apart from this code. Only the MSE rule's figures count side information.
CHECKED = _table(
    (1, 2),
    {
        "lena dct 1 log-variance": (32.91, 37.07),
        "lena lot 1 log-variance": (33.84, 37.76),
        "lena dstr 1 log-variance": (32.02, 36.37),
    },
) | _table(
    (0.5, 1, 2),
    {
        "lena dct 4 log-variance": (34.16, 37.57, 42.05),
        "lena lot 4 log-variance": (34.71, 37.94, 42.36),
        "lena dstr 4 log-variance": (33.15, 36.20, 40.57),
        "lena dct 4 mse": (34.10, 37.83, 42.45),
        "lena lot 4 mse": (34.65, 38.15, 42.64),
        "lena dstr 4 mse": (33.62, 36.84, 40.81),
        "peppers dct 4 mse": (33.10, 36.27, 40.75),
        "peppers dstr 4 mse": (32.48, 34.46, 38.28),
    },
)
