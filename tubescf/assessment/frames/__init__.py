"""For frame analysis: the influence matrix, and each brace's local joint flexibility."""

from tubescf.assessment.frames.influence_matrix import influence
from tubescf.assessment.frames.local_flexibility import flexibility

__all__ = ["flexibility", "influence"]
