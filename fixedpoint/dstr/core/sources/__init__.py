"""Sources of rows: frames that hold only a strip, and stages that read from another source.

buffer or file -> [JPEG] -> [crop] -> [grey] -> [unsigned] -> [halve] -> a mode's coder
"""
