"""One file for each algorithm. `protocol.py` says what each offers, and `table.py` lists them."""
