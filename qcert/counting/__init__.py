"""Exact model counting by modular treewidth and symmetric clique-width. See docs/counting.md."""

from qcert.counting.counter import Count, count_models
from qcert.counting.planning import Method

__all__ = ["Count", "Method", "count_models"]
