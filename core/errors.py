"""Errors whose message is written for the user."""


class SondageError(Exception):
    """Something the user can understand and act on; shown as one line, never as a traceback."""


class FormatError(SondageError):
    """A file cannot be read. The message gives the cause; whoever catches it adds the file's name."""


class UnknownFormatError(FormatError):
    """A file is of no kind that Sondage reads."""
