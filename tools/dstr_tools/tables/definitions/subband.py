"""Subband mode: the coder's contexts, the lifting weights, the prediction and the steps."""

import numpy as np

from dstr_reference.subband import bounded, coder, quantizer
from dstr_reference.subband.banks import BANKS
from dstr_reference.subband.lifting import WEIGHTS
from dstr_tools.tables import Group, Table


def compute() -> list[Group]:
    return [
        Group("subband", _lifting() + _coder() + _prediction()),
        Group("subband_steps", _steps()),
    ]


def _lifting() -> list[Table]:
    return [
        Table(name, "constant", WEIGHTS[bank] * 2**14, f"The lifting weights of {bank}.")
        for bank, name in (("9/7", "LIFT_97_Q14"), ("5/3", "LIFT_53_Q14"), ("med2", "MED2_Q14"))
    ]


def _coder() -> list[Table]:
    constants = {
        "RATE": "How slowly the chances adapt.",
        "ACTIVITY_LIMIT": "An activity is halved until it is under this.",
        "SHIFTS_TOLD_APART": "The most halvings that have contexts of their own.",
        "BINS": "The contexts of a class of activity.",
        "EVEN_BINS": "The bins of equal width that follow the bin of zero.",
        "WIDEST_BITS": "The width of the last bin.",
        "SIGNS": "The first context of signs.",
        "ROWS": "The first context of the flags of rows.",
    }
    classes = np.searchsorted(coder.CLASS_STARTS, np.arange(coder.ACTIVITY_LIMIT), "right")
    rounding = quantizer.DEAD_ZONE_ROUNDING * 8
    return [
        *(Table(name, "constant", getattr(coder, name), text) for name, text in constants.items()),
        Table("DEAD_ZONE_ROUNDING_Q3", "constant", rounding, "Added before rounding down."),
        Table("CLASSES", "uint8", classes, "The class of each activity."),
        Table("CHANCES", "uint16", coder.starting_chances(), "Each context's starting chance."),
    ]


def _prediction() -> list[Table]:
    constants = {
        "WEIGHT_BITS": "The bits of fraction in a weight of the bounded coder's prediction.",
        "LEARNING_STEP": "How far an error moves a weight.",
        "WEIGHT_SET_STARTS": "The activities from which the second and third sets are used.",
        "SLOPE_WEIGHT": "What a slope of one step adds to the activity that chooses contexts.",
        "MOST_SEEN": "A larger magnitude raises the bounded coder's activity no further.",
    }
    return [
        Table(name, "constant", getattr(bounded, name), text) for name, text in constants.items()
    ]


def _steps() -> list[Table]:
    factors = [
        quantizer.step_factor(bank, level, kind, perceptual)
        for bank in WEIGHTS
        for perceptual in (False, True)
        for level in range(1, 5)
        for kind in range(4)
    ]
    steps = [
        quantizer.quality_step(q, weighted) for q in range(1, 101) for weighted in (False, True)
    ]
    scales = [quantizer.QUALITY_SCALES[bank] for bank in BANKS]
    order = "9/7, 5/3 and the medians; plain and perceptual; 4 levels; 4 kinds of band"
    return [
        Table("COARSEST", "constant", quantizer.COARSEST, "The last step code."),
        Table("HALVED_CHROMA_Q4", "constant", quantizer.HALVED_CHROMA * 16, "4:2:0 chroma's step."),
        Table("FACTORS_Q12", "uint16", factors, f"A band's share of the step, for {order}."),
        Table("QUALITY_STEPS_Q6", "uint16", steps, "The step by quality, plain and perceptual."),
        Table("QUALITY_SCALES_Q6", "uint8", scales, "Its factor by bank, plain and perceptual."),
    ]
