"""Third stage: labelled cells as facts, checked against each other and set out as tidy tables."""
