"""Sources of rows: frames that hold only a strip, and stages that read from another source.

buffer or file -> [JPEG] -> [crop] -> [grey] -> [halve] -> a mode's coder
"""
