"""Static resistance to CIDECT Design Guide 3."""
