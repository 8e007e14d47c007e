"""QDIMACS, QRP, Qute and AIGER: the only code that knows bytes."""
