"""Monthly charges and penalty caps, with their explanations."""
