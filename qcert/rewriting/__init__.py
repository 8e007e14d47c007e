"""Rewrites proofs that have been checked."""
