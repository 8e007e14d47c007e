"""Checks many proofs, in other processes or on a cluster. One that fails stops no other."""
