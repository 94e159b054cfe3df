"""Values, TOML files and tables as people write them. Nothing here knows of joints."""
