"""Fails if a program that uses one version of the Python package could break with another.

Usage: python_interface.py OLD NEW. Each is a folder that holds the package `cutline`.
"""

import sys

import griffe


def main(old_folder: str, new_folder: str) -> int:
    old, new = (
        griffe.load("cutline", search_paths=[folder], allow_inspection=False, resolve_aliases=True)
        for folder in (old_folder, new_folder)
    )
    breaks = list(griffe.find_breaking_changes(old, new))
    for found in breaks:
        print(found.explain())
    return 1 if breaks else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
