"""The manual's name for the range check."""

from dstr_tools.verify.backends.ranges import RangeCheck as RangeCheck
