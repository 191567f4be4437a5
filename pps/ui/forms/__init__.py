"""Fields, and the dialog that holds a form of them."""
