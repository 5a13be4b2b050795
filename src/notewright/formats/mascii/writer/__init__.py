"""Write mascii. The two versions share their bars, and the search for how to divide one."""
