"""Named rows of figures, as jobs report them and `--stats` prints them."""

Rows = dict[str, dict[str, float]]


def named(name: str, rows: Rows) -> Rows:
    """Return the rows as those of one step among others."""
    return {f"{name}/{row}": figures for row, figures in rows.items()}
