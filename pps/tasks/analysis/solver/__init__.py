"""What would it take: the fertility or net migration that reaches a target."""
