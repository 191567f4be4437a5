"""Base-year data as it is typed or pasted in the menus."""
