"""The systems that the papers study."""

from finnet.datasets.printed import (
    EXAMPLE1_KINDS,
    GERMAN_KINDS,
    GERMAN_TARGETS,
    example1,
    german_banks,
    german_network,
    german_table,
)

__all__ = [
    "EXAMPLE1_KINDS",
    "GERMAN_KINDS",
    "GERMAN_TARGETS",
    "example1",
    "german_banks",
    "german_network",
    "german_table",
]
