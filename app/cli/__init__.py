"""The `manywalks` command."""
