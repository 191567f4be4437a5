"""First stage: a file's bytes as sheets of text cells."""
