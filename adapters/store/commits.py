"""Whether this process may have recorded anything, for whoever must say so after an interruption."""

from threading import Event

# Set before a commit is sent, since an interruption can come between the commit and its answer.
BEGUN = Event()
