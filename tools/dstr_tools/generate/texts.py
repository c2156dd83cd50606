"""Take the words of errors out of the device's modules, so that they cost no RAM until raised."""

import ast
import textwrap
from collections.abc import Iterator

_SHORTEST = 12  # a shorter text costs less than the call


def lift_texts(source: str, group: str, texts: list[str]) -> str:
    """Each text in the making of an error becomes a call of `text`, and joins `texts`."""
    lines = source.encode().splitlines(keepends=True)  # ast counts columns in bytes
    found = sorted(_texts(ast.parse(source), False), key=lambda n: (n.lineno, n.col_offset))
    calls = []
    for node in found:
        template, values = _template(node)
        calls.append(f"text({', '.join([repr(group), str(len(texts)), *values])})")
        texts.append(template)
    for node, call in zip(reversed(found), reversed(calls), strict=True):
        assert node.end_lineno
        before, after = lines[node.lineno - 1], lines[node.end_lineno - 1]
        line = before[: node.col_offset] + call.encode() + after[node.end_col_offset :]
        words = textwrap.shorten(_template(node)[0], 70, placeholder="...")
        lines[node.lineno - 1 : node.end_lineno] = [line.rstrip() + f"  # {words}\n".encode()]
    return b"".join(lines).decode()


def texts_module(texts: list[str]) -> str:
    return "TEXTS = (\n" + "".join(f"    {text!r},\n" for text in texts) + ")\n"


def _texts(node: ast.AST, in_error: bool) -> Iterator[ast.expr]:
    match node:
        case ast.JoinedStr() | ast.Constant(value=str()):
            if in_error and len(_template(node)[0]) >= _SHORTEST:
                yield node
            return
        case ast.Raise():
            in_error = True
        case ast.Call(func=ast.Name(id=name)) if name.endswith("Error"):
            in_error = True
    for child in ast.iter_child_nodes(node):
        yield from _texts(child, in_error)


def _template(node: ast.expr) -> tuple[str, list[str]]:
    """A text for `str.format`, and the source of its values."""
    if isinstance(node, ast.Constant):
        return str(node.value), []
    assert isinstance(node, ast.JoinedStr)
    template, values = "", []
    for part in node.values:
        if isinstance(part, ast.FormattedValue):
            conversion = f"!{chr(part.conversion)}" if part.conversion > 0 else ""
            form = f":{_template(part.format_spec)[0]}" if part.format_spec else ""
            template += f"{{{conversion}{form}}}"
            values.append(ast.unparse(part.value))
        else:
            template += _template(part)[0].replace("{", "{{").replace("}", "}}")
    return template, values
