"""Effective notch stress: sub-models of the welds with rounded toes and roots, driven by the joint's displacements."""
