"""The words that every stage goes by."""
