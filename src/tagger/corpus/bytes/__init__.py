"""From a file, a pipe or a folder to blocks of UTF-8 lines. `source.py` is the way in."""
