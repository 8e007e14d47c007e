"""Replays a trace and gives a verdict."""
