"""The YCbCr matrix and its inverse."""

import numpy as np

from dstr_reference.colour import RGB_TO_YCC
from dstr_tools.tables import Group, Table


def compute() -> list[Group]:
    y, cb, cr = RGB_TO_YCC * 2**16
    back = np.linalg.inv(RGB_TO_YCC)[(0, 1, 1, 2), (2, 1, 2, 1)] * 2**16
    tables = [
        Table("Y_Q16", "constant", y, "The weights of R, G and B in Y."),
        Table("CB_Q16", "constant", cb, "The weights of R, G and B in Cb."),
        Table("CR_Q16", "constant", cr, "The weights of R, G and B in Cr."),
        Table("PER_DIFFERENCE_Q14", "constant", 2**30 / back[[3, 0]], "B - Y in Cb, R - Y in Cr."),
        Table("FROM_CHROMA_Q16", "constant", back, "Cr in R, Cb in G, Cr in G, Cb in B."),
    ]
    return [Group("colour", tables)]
