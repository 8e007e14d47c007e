"""The tests. Their folders mirror those of `qcert`."""
