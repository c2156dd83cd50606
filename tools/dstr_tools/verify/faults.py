"""What a check raises, and how it says where two results part."""


class Fault(Exception):
    """A kernel broke a rule of its language, or two results that must agree do not."""
