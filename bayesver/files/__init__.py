"""TOML and tables in, safe writes out."""
