"""How good a picture is, and what a link does to its packets."""
