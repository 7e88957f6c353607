"""One file for each walk, and what runs any of them on either back end."""
