"""The workbench: a front end to the same files and functions as the command line, with no statistics of its own."""
