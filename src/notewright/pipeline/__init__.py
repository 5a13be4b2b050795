"""The options, and the stages that one piece goes through."""
