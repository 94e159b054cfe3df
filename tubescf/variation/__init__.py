"""What the SCFs depend on: the weld, the walls, the zone rule and the definition of stress."""
