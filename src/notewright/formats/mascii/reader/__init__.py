"""Read mascii. The two versions share little, so each has a package."""
