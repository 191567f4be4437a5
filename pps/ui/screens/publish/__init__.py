"""Main menu e: files to hand on."""
