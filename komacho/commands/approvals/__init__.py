"""With approvals switched on, some commands record only a request, and another person's approval carries it out."""
