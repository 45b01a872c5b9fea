"""Turn what a session hands out into lines and pictures. Nothing here reads or writes."""
