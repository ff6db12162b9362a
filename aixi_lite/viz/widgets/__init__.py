"""Widgets that open up the agent: live in JupyterLab, and on a built page with no kernel."""

try:
    import anywidget  # noqa: F401
except ImportError as error:
    raise ImportError(
        "the widgets need anywidget, which comes with the `widgets` extra: "
        'pip install "aixi-lite[widgets]"'
    ) from error

__all__: list[str] = []
