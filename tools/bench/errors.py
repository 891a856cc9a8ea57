"""The error that the command line reports without a traceback."""


class UsageError(Exception):
    """Bad input or usage. The message names the place, the cause and the way out."""
