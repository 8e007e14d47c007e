"""Winning strategies: taken from proofs, and checked. docs/certificates.md is the guide."""

from qcert.certificates.extraction import extract
from qcert.certificates.strategy import Strategy
from qcert.certificates.validation import Validation, validate

__all__ = ["Strategy", "Validation", "extract", "validate"]
