"""Worker processes, and the executor that spreads tasks over them."""
