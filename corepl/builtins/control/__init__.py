"""Making goals to call, and collecting their solutions."""
