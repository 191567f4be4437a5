"""The messages of the source, by its syntax tree: gettext's tools miss those inside f-strings."""

import ast


def messages_in(folder):
    """Each one, and where it stands."""
    return {
        node.args[0].value: f"{path.relative_to(folder)}:{node.lineno}"
        for path in folder.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) in ("_", "N_")
        and isinstance(node.args[0], ast.Constant)
    }
