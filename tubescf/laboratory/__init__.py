"""A specimen in a laboratory: the strains at its gauges, beside those that were measured."""
