"""The HTTP front end and the command line. Imports no numerical kernels."""
