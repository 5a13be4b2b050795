"""Let several pieces follow each other as one."""
