"""The music that every reader builds and every writer takes."""
