"""What the writers of mascii and Mish share. Each is handed an exact score."""
