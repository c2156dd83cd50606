"""Key frames: a picture as its difference from a file that both ends have.

The difference, plus 128, is a source of rows that compact mode codes like any other picture.
"""
