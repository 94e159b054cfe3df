"""The two ways a run can fail."""


class InputError(ValueError):
    """The input is wrong or describes an impossible joint. The command exits with 2."""


class AnalysisError(RuntimeError):
    """The input is sound, but no trustworthy result could be computed. The command exits with 1."""


class NoValidMesh(AnalysisError):
    """One mesher cannot do this joint. The other may."""


class ModelTooLarge(AnalysisError):
    """Raised before the memory is asked for."""
