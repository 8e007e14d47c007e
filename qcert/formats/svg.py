"""Lays out DOT with Graphviz."""

from qcert.errors import Inconclusive, UsageError


def svg_of(dot: str) -> bytes:
    import graphviz

    try:
        return bytes(graphviz.pipe("dot", "svg", dot.encode(), quiet=True))
    except (graphviz.ExecutableNotFound, PermissionError):
        cause = "SVG needs Graphviz's dot, which is not on the PATH: install it, or write DOT"
        raise UsageError(cause) from None
    except graphviz.CalledProcessError as error:
        said = error.stderr.decode(errors="replace").strip() or f"exit code {error.returncode}"
        raise Inconclusive(f"Graphviz's dot failed: {said}") from None
