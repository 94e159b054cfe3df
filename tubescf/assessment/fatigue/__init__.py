"""Fatigue life from blocks and histories of forces."""
