"""Prove that every way of running the codec gives the same result.

`cases` turns lines of text into jobs, with the host's outcomes. `backends` carry out the same
jobs, and `accuracy` holds them to the reference. `suite` lists the checks; `report` prints them.
"""
