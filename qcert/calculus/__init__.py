"""Derivations, the inference rules, and the table of sound systems (thesis, section 5.1)."""
