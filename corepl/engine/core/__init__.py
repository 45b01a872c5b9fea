"""The lowest floor: frames, choice points, the trail, the log and the limits."""
