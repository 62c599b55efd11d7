"""What the package raises."""


class InputError(ValueError):
    """A file or a name that cannot be used. The text names the cause."""
