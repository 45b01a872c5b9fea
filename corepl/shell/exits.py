"""The exit statuses. The last two are those of a process ended by SIGINT and by SIGPIPE."""

YES, NO, ERROR, UNKNOWN = 0, 1, 2, 3
INTERRUPTED, PIPE_CLOSED = 130, 141
