from commands import in_scratch_folder, shell  # noqa: F401
