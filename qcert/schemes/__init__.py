"""Dependency schemes (thesis, chapters 3 and 4), computed lazily for each variable."""

from qcert.schemes.relation import Path, Relation
from qcert.schemes.table import Scheme

__all__ = ["Path", "Relation", "Scheme"]
