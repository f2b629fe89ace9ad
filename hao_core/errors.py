"""Every error that hao raises on purpose. A message quotes the bad value and suggests the fix."""


class HaoError(Exception):
    """The base of hao's own errors."""


class InputError(HaoError, ValueError):
    """A file or a setting cannot be used as it is."""


class InfeasibleError(HaoError):
    """No road meets the limits. The message says which ones conflict."""


class SolverError(HaoError):
    """HiGHS ended in a state that the model does not allow for."""
