"""The one family of errors that users see."""


class CoachError(Exception):
    """Bad input or a missing device. The text is one line: what, where, and what to do."""


class FileError(CoachError):
    """A file that cannot be read or written."""


class DeviceError(CoachError):
    """A port or sound system that cannot be used."""


class StoreError(CoachError):
    """Stored data that cannot be opened or saved."""


class DamagedError(StoreError):
    """Stored data that is not what it should be."""


class CoachWarning(UserWarning):
    """Something was wrong with a file or with stored data, and work goes on without it."""
